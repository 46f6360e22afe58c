package rankfill.launcher;

import java.io.IOException;
import java.io.PrintStream;
import java.util.Map;
import java.util.ServiceLoader;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Messages;
import rankfill.internal.storage.Storage;

/**
 * What the command line needs from Spark. This module is compiled without Spark, so {@code
 * spark-job} supplies the implementation as a service.
 */
public interface SparkSessions {
  /** The work of one command, which runs on whichever backend the session offers. */
  interface Work {
    void run(Backend<?, ?> backend) throws IOException;
  }

  /**
   * A command that is ready to run.
   *
   * @param tables the catalog tables that it reads or writes, by the flag that names each
   * @param needsExecutors whether its flags ask for an engine that runs on RDDs
   * @param out where it prints its results
   */
  record Job(
      Work work,
      Map<String, String> tables,
      boolean needsExecutors,
      Messages messages,
      PrintStream out) {}

  /** Loads Spark's classes, so it is only called once a command is known to need them. */
  static SparkSessions load() {
    return ServiceLoader.load(SparkSessions.class, SparkSessions.class.getClassLoader())
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("rankfill.jar is not on the class path."));
  }

  /** The file systems that can be reached before a session has been started. */
  Storage storage(SparkSettings settings);

  /** Runs a job in the session that is running, or else in one that is started for it. */
  void run(Job job, SparkSettings settings) throws IOException;
}
