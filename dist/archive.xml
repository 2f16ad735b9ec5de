<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <fileSets>
    <fileSet>
      <directory>${project.basedir}/..</directory>
      <outputDirectory/>
      <includes>
        <include>bin/*.sh</include>
        <include>docs/**</include>
        <include>examples/quickstart/*.java</include>
        <include>examples/tasks/*.java</include>
        <include>examples/grids/*.java</include>
        <include>examples/restart/*.java</include>
        <include>LICENSE</include>
        <include>README.md</include>
      </includes>
    </fileSet>
  <fileSet>
      <directory>${project.basedir}/licences</directory>
      <outputDirectory>licences</outputDirectory>
    </fileSet>
  </fileSets>

  <files>
    <file>
      <source>${project.basedir}/../bin/bcl</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.basedir}/THIRD-PARTY.md</source>
    </file>
  </files>

  <!-- The layout is that of io.bcl4j.launcher.Installation. -->
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>io.bcl4j:examples</exclude>
        <exclude>info.picocli:picocli</exclude>
      </excludes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>lib/tools</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>io.bcl4j:examples</include>
        <include>info.picocli:picocli</include>
      </includes>
    </dependencySet>
  <dependencySet>
      <outputDirectory>licences/${artifact.artifactId}</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>io.bcl4j:*</exclude>
      </excludes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>META-INF/LICENSE*</include>
          <include>META-INF/NOTICE*</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
