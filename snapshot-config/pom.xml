<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>snapshot-config</artifactId>
  <description>The files of a cluster: the cluster file, and each member's keys, certificate and tokens.</description>

  <properties>
    <module.name>io.stillframe.config</module.name>
    <banned.vertx>io.vertx:*</banned.vertx>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-impl</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
      <version>${bouncycastle.version}</version>
    </dependency>
    <!-- Java 17 can neither parse an IP address without a possible DNS query, nor write IPv6 in its short form. -->
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-common</artifactId>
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
                <include>io.stillframe:snapshot-impl</include>
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
