<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.bcl4j</groupId>
    <artifactId>bcl4j-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>bench</artifactId>
  <name>bcl4j bench</name>
  <description>Benchmarks, and the peers that they compare with.</description>

  <properties>
    <!-- Not a library, so not published. -->
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
    <jmh.version>1.37</jmh.version>
    <!-- JMH's processor does not claim JSpecify's annotations. -->
    <xlint>all,-processing</xlint>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>containers</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>tasks</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>launcher</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>examples</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-ucx</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-mpj</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-mpi</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>testkit</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>net.openhft</groupId>
      <artifactId>chronicle-map</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>com.hazelcast</groupId>
      <artifactId>hazelcast</artifactId>
      <version>5.7.0</version>
    </dependency>
    <dependency>
      <groupId>org.duckdb</groupId>
      <artifactId>duckdb_jdbc</artifactId>
      <version>1.5.6.0</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>${jmh.version}</version>
    </dependency>
    <dependency>
      <groupId>org.jfree</groupId>
      <artifactId>jfreechart</artifactId>
      <version>1.5.6</version>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
      <version>2.15.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jmh</groupId>
              <artifactId>jmh-generator-annprocess</artifactId>
              <version>${jmh.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
