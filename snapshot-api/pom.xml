<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>snapshot-api</artifactId>
  <description>What a Java program codes against: snapshot objects, views, errors, lattices and the transport SPI.</description>

  <properties>
    <module.name>io.stillframe</module.name>
    <banned.vertx>io.vertx:*</banned.vertx>
  </properties>

  <dependencies>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
  </dependencies>
</project>
