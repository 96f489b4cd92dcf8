<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>snapshot-impl</artifactId>
  <description>The protocol as a pure state machine, with its storage.</description>

  <properties>
    <module.name>io.stillframe.impl</module.name>
    <banned.vertx>io.vertx:*</banned.vertx>
    <corretto.platform>linux-x86_64</corretto.platform>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-common</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcprov-jdk18on</artifactId>
      <version>${bouncycastle.version}</version>
    </dependency>
    <dependency>
      <!-- Faster Ed25519. Before changing the version, check what NativeEd25519 says of it against its source. -->
      <groupId>software.amazon.cryptools</groupId>
      <artifactId>AmazonCorrettoCryptoProvider</artifactId>
      <version>2.5.0</version>
      <classifier>${corretto.platform}</classifier>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.rocksdb</groupId>
      <artifactId>rocksdbjni</artifactId>
      <version>11.8.1</version>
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
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Each platform's library has the same name in its jar, so a class path can hold only one. -->
    <profile>
      <id>linux-arm64</id>
      <activation>
        <os>
          <name>linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <corretto.platform>linux-aarch_64</corretto.platform>
      </properties>
    </profile>
  </profiles>
</project>
