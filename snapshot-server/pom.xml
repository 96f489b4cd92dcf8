<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>snapshot-server</artifactId>
  <description>The HTTP API, its Java client, the web page and the operator's commands.</description>

  <properties>
    <module.name>io.stillframe.server</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>vertx-transport</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-client</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-web</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <version>1.17.3</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-openapi</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <configuration>
          <rules>
            <bannedDependencies>
              <includes>
                <include>io.stillframe:snapshot-api</include>
                <include>io.stillframe:snapshot-common</include>
                <include>io.stillframe:snapshot-client</include>
                <include>io.stillframe:snapshot-impl</include>
                <include>io.stillframe:snapshot-config</include>
                <include>io.stillframe:vertx-transport</include>
                <include>io.stillframe:snapshot-testkit:*:jar:test</include>
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
