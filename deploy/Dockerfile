# From the project's root: docker build -f deploy/Dockerfile -t stillframe .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -Dquick -DskipTests -pl snapshot-server -am package

FROM eclipse-temurin:17-jre
COPY --from=build /src/stillframe /src/jvm.options /src/snapshot-server/target/stillframe-server.jar /opt/stillframe/
# The first init makes the class-data archives, which the user stillframe could not.
RUN ln -s /opt/stillframe/stillframe /usr/local/bin/stillframe \
    && stillframe init --version \
    && useradd --system --user-group stillframe \
    && install -d -o stillframe -g stillframe /var/lib/stillframe /cards
USER stillframe
WORKDIR /var/lib/stillframe
VOLUME /var/lib/stillframe
EXPOSE 7400 7500
ENTRYPOINT ["stillframe"]
CMD ["--help"]
