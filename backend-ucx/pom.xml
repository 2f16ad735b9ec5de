<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.bcl4j</groupId>
    <artifactId>bcl4j-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>backend-ucx</artifactId>
  <name>bcl4j backend-ucx</name>
  <description>Ranks on any hosts, over UCX: RDMA, TCP and shared memory.</description>

  <properties>
    <argLine>--enable-native-access=ALL-UNNAMED</argLine>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>bcl-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.openucx</groupId>
      <artifactId>jucx</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>testkit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
