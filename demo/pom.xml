<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.stillframe</groupId>
    <artifactId>stillframe-parent</artifactId>
    <version>1.1.0</version>
  </parent>

  <artifactId>demo</artifactId>
  <description>Local clusters, rogues, examples, the benchmark and fault campaigns: the runnable jar.</description>

  <properties>
    <module.name>io.stillframe.demo</module.name>
    <main.class>io.stillframe.demo.Main</main.class>
    <!-- The launcher builds under another name and renames, so that nobody runs a partly written jar. -->
    <runnable.jar>stillframe.jar</runnable.jar>
    <excluded.tags>browser</excluded.tags>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-server</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.stillframe</groupId>
      <artifactId>snapshot-testkit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <!-- For one example. A member's own Vert.x loads no cluster manager from the class path. -->
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-hazelcast</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
      <exclusions>
        <!-- The part that downloads browsers and reports usage. -->
        <exclusion>
          <groupId>org.seleniumhq.selenium</groupId>
          <artifactId>selenium-manager</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>..</directory>
        <includes>
          <include>jvm.options</include>
        </includes>
        <targetPath>io/stillframe/demo</targetPath>
      </resource>
    </resources>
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
                <include>io.stillframe:snapshot-testkit</include>
                <include>io.stillframe:snapshot-config</include>
                <include>io.stillframe:vertx-transport</include>
                <include>io.stillframe:snapshot-server</include>
              </includes>
            </bannedDependencies>
          </rules>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <excludedGroups>${excluded.tags}</excludedGroups>
          <systemPropertyVariables>
            <stillframe.jar>${project.build.directory}/${runnable.jar}</stillframe.jar>
          </systemPropertyVariables>
          <environmentVariables>
            <!-- The members of these tests end before the optimising compiler would pay off. -->
            <STILLFRAME_JAVA_OPTS>-XX:TieredStopAtLevel=1</STILLFRAME_JAVA_OPTS>
          </environmentVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Also runs the web page's test, which needs chromium and chromedriver on PATH. -->
    <profile>
      <id>browser</id>
      <properties>
        <excluded.tags/>
      </properties>
    </profile>
  </profiles>
</project>
