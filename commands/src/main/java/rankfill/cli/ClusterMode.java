package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Storage;
import rankfill.launcher.Handover;
import rankfill.launcher.SparkSessions;
import rankfill.launcher.SparkSettings;

/**
 * Refuses what would be lost when the driver runs on a node of the cluster. There, the standard
 * output is a log and the working directory is deleted when the command ends.
 */
final class ClusterMode {
  private static final String REMEDY = "or add --conf spark.submit.deployMode=client";

  private ClusterMode() {}

  /** The launcher overrides a site's default of cluster mode for a server, but not a request. */
  static void checkServer(SparkSettings settings) {
    boolean overridden =
        Handover.isPlainJvm() && !settings.conf().containsKey(SparkSettings.DEPLOY_MODE);
    require(
        overridden || !Handover.inClusterMode(settings),
        "serve runs on no cluster, so it cannot be submitted in cluster mode. Start it with submit/rankfill on the machine that is to answer.");
  }

  static void checkOutput(Flags flags, SparkSettings settings) {
    Flag<?> output = flags.find("--output");
    if (output == null
        || !(output.orNull() instanceof String path)
        || !Handover.inClusterMode(settings)) {
      return;
    }
    require(
        !path.equals("-"),
        "In cluster mode, --output - would write into the driver's log. Name a file on shared storage, %s.",
        REMEDY);
    // Only a JVM with Hadoop knows which file system a relative path is on.
    boolean relative = Storage.scheme(path).isEmpty() && !path.matches("/.*|table:.*");
    require(
        !relative
            || Handover.isPlainJvm()
            || !(SparkSessions.load().storage(settings).locate(path) instanceof LocalLocation),
        "In cluster mode, --output %s lies in the driver's working directory, which is deleted. Name a path on shared storage, %s.",
        path,
        REMEDY);
  }
}
