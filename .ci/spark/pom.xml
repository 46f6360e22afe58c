<?xml version="1.0" encoding="UTF-8"?>
<!-- Names the jars of one Spark release, for .ci/spark-versions. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>rankfill</groupId>
  <artifactId>spark-release</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <dependencies>
    <!-- Named first, so that its versions of Scala and Jackson win, as in Spark's own builds. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_${scala}</artifactId>
      <version>${spark}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_${scala}</artifactId>
      <version>${spark}</version>
    </dependency>
  </dependencies>
</project>
