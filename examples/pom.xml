<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.bcl4j</groupId>
    <artifactId>bcl4j-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>examples</artifactId>
  <name>bcl4j examples</name>
  <description>Programs on the public API.</description>

  <properties>
    <!-- Not a library, so not published. -->
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>containers</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>io</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>algorithms</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>tasks</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>graph</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>numeric</artifactId>
    </dependency>
    <dependency>
      <groupId>com.dynatrace.hash4j</groupId>
      <artifactId>hash4j</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-ucx</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-mpj</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
