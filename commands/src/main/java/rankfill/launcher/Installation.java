package rankfill.launcher;

import java.nio.file.Path;

/**
 * Where Rankfill's parts are, in a checkout or an unpacked archive.
 *
 * @param jar rankfill.jar, beside which the embedded Spark lies
 * @param conf the folder with java-options and log4j2.properties
 */
record Installation(Path jar, Path conf) {
  static Installation current() {
    return new Installation(
        Path.of(System.getProperty(Handover.JAR)),
        Path.of(System.getProperty("rankfill.launcher.conf")));
  }

  Path embeddedSpark() {
    return jar.resolveSibling("spark");
  }
}
