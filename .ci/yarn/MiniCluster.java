import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.apache.log4j.BasicConfigurator;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Runs HDFS and YARN on 127.0.0.1 until it is stopped. When they are up, it writes the settings for
 * their clients into the folder {@code conf}, and then the address of WebHDFS into {@code ready}.
 */
public final class MiniCluster {
  private static final List<String> FOR_CLIENTS =
      List.of(
          "fs.defaultFS",
          YarnConfiguration.RM_ADDRESS,
          YarnConfiguration.RM_SCHEDULER_ADDRESS,
          YarnConfiguration.RM_WEBAPP_ADDRESS);

  public static void main(String[] args) throws Exception {
    BasicConfigurator.configure();
    Logger.getRootLogger().setLevel(Level.WARN);
    // Hadoop's threads would otherwise keep a cluster alive that failed to start.
    Thread.currentThread()
        .setUncaughtExceptionHandler(
            (thread, failure) -> {
              failure.printStackTrace();
              Runtime.getRuntime().halt(1);
            });
    Configuration settings = new YarnConfiguration();
    settings.set("dfs.datanode.hostname", "127.0.0.1");
    MiniDFSCluster hdfs =
        new MiniDFSCluster.Builder(settings, Path.of("hdfs").toAbsolutePath().toFile()).build();
    hdfs.waitActive();

    // Room for the sizes in submit/examples/yarn. The containers use a small part of it.
    settings.setInt(YarnConfiguration.YARN_MINICLUSTER_NM_PMEM_MB, 32768);
    settings.setInt(YarnConfiguration.NM_VCORES, 16);
    settings.set("yarn.scheduler.capacity.root.queues", "default");
    settings.set("yarn.scheduler.capacity.root.default.capacity", "100");
    settings.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
    settings.setBoolean(YarnConfiguration.NM_DISK_HEALTH_CHECK_ENABLE, false);
    settings.setInt(YarnConfiguration.RM_NM_HEARTBEAT_INTERVAL_MS, 200);
    // The containers get no locale, as on many real nodes.
    settings.set(
        YarnConfiguration.NM_ENV_WHITELIST, "JAVA_HOME,PATH,JAVA_TOOL_OPTIONS,SPARK_LOCAL_IP");
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(settings);
    yarn.start();
    if (!yarn.waitForNodeManagersToConnect(300_000)) {
      throw new IOException("The node manager did not connect.");
    }

    Configuration client = new Configuration(false);
    FOR_CLIENTS.forEach(key -> client.set(key, yarn.getConfig().get(key)));
    client.setInt("dfs.replication", 1);
    try (OutputStream out = Files.newOutputStream(Path.of("conf", "core-site.xml"))) {
      client.writeXml(out);
    }
    Files.copy(Path.of("conf", "core-site.xml"), Path.of("conf", "yarn-site.xml"));
    Files.writeString(
        Path.of("ready"),
        "http://127.0.0.1:" + hdfs.getNameNode().getHttpAddress().getPort() + "/webhdfs/v1");
    Thread.currentThread().join();
  }
}
