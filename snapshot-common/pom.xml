<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>snapshot-common</artifactId>
  <description>What a client and a member share: the rules for names and values, and the typed API over JSON.</description>

  <properties>
    <module.name>io.stillframe.common</module.name>
    <banned.vertx>io.vertx:*</banned.vertx>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.datatype</groupId>
      <artifactId>jackson-datatype-jdk8</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.datatype</groupId>
      <artifactId>jackson-datatype-jsr310</artifactId>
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
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
