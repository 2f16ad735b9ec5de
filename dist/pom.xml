<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.bcl4j</groupId>
    <artifactId>bcl4j-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dist</artifactId>
  <packaging>pom</packaging>
  <name>bcl4j archive</name>
  <description>The bcl command with its jars, for machines without Maven.</description>

  <properties>
    <maven.deploy.skip>true</maven.deploy.skip>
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
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-shm</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-ucx</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-mpj</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>backend-mpi</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>launcher</artifactId>
    </dependency>
    <dependency>
      <groupId>io.bcl4j</groupId>
      <artifactId>examples</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>bcl4j-${project.version}</finalName>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <descriptors>
                <descriptor>archive.xml</descriptor>
              </descriptors>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
