package rankfill.cli;

/**
 * The main class for spark-submit and for a Databricks JAR task. It throws when a command fails,
 * and never ends the JVM or a Spark session that it did not start.
 */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws Exception {
    Invocation.run(args, System.out, System.err, true);
  }
}
