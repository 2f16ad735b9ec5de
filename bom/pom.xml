<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, whose versions of other libraries would be forced on those who import it. -->
  <groupId>io.bcl4j</groupId>
  <artifactId>bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <name>bcl4j BOM</name>
  <description>One version for all of bcl4j's libraries.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>serialization</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>bcl-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>backend-shm</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>backend-ucx</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>backend-mpj</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>backend-mpi</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>containers</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>io</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>numeric</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>graph</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>tasks</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>algorithms</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>chronicle</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>launcher</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>io.bcl4j</groupId>
        <artifactId>testkit</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.1.4</version>
        </plugin>
        <!-- So that "mvn spotless:apply" finds the plugin in every module. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
