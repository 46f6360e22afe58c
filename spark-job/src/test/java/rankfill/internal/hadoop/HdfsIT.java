package rankfill.internal.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rankfill.Fixtures;
import rankfill.cli.Cli;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.PreviousModel;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/** Commands on a real HDFS, which the session knows only through {@code spark.conf.set}. */
class HdfsIT {
  @TempDir static Path folder;
  private static MiniDFSCluster cluster;
  private static Storage hdfs;

  @BeforeAll
  static void start() throws IOException {
    Configuration settings = new Configuration();
    settings.set("dfs.datanode.hostname", "127.0.0.1");
    settings.set("dfs.namenode.rpc-address", "127.0.0.1:0");
    cluster = new MiniDFSCluster.Builder(settings, folder.toFile()).numDataNodes(1).build();
    cluster.waitActive();
    Fixtures.spark().conf().set("fs.defaultFS", "hdfs://127.0.0.1:" + cluster.getNameNodePort());
    hdfs = HadoopStorage.of(Fixtures.spark());
    hdfs.locate("/data/ratings.csv").writeText(Fixtures.text("%d,%d,%s\n"));
  }

  @AfterAll
  static void stop() {
    Fixtures.spark().conf().unset("fs.defaultFS");
    cluster.close();
  }

  @Test
  void aRefreshFindsAndReplacesTheModelOnTheDefaultFileSystem() throws IOException {
    Cli first = fit("/nightly/model", "--refresh", "--holdout", 0.1, "--rank", 1);
    assertThat(first.json().at("/settings/warmStart").asBoolean()).as(first.err()).isFalse();
    Cli second = fit("/nightly/model", "--refresh", "--holdout", 0.1, "--rank", 3);
    assertThat(second.json().at("/settings/warmStart").asBoolean()).as(second.err()).isTrue();

    assertThat(ModelStore.load(hdfs.locate("/nightly/model")).metadata().rank()).isEqualTo(3);
    assertThat(hdfs.locate("/nightly").names()).containsExactly("model");
    assertThat(Path.of("/nightly")).doesNotExist();
  }

  @Test
  void aRollbackPutsThePreviousModelBack() throws IOException {
    Location model = hdfs.locate("/back/model");
    for (int rank : new int[] {1, 2}) {
      PreviousModel.keep(
          model,
          () -> assertThat(fit("/back/model", "--overwrite", "--rank", rank).status()).isZero());
    }
    Cli.succeedOnSpark("rollback", "--model", "/back/model");
    assertThat(ModelStore.load(model).metadata().rank()).isEqualTo(1);
    assertThat(hdfs.locate("/back").names()).containsExactly("model", "model.previous");
  }

  @Test
  void aFitThatCannotBeSavedKeepsTheOldModelAndResumes() throws IOException {
    Location model = hdfs.locate("/full/model");
    assertThat(fit("/full/model", "--rank", 1).status()).isZero();
    // Room for the lock and the check of the output, and not for a second model.
    var parent = new org.apache.hadoop.fs.Path("/full");
    var used = cluster.getFileSystem().getContentSummary(parent);
    long names = used.getFileCount() + used.getDirectoryCount();
    cluster.getFileSystem().setQuota(parent, names + 6, HdfsConstants.QUOTA_DONT_SET);

    Cli failed = fit("/full/model", "--overwrite", "--checkpoint-dir", "/checkpoints");
    assertThat(failed.status()).as(failed.err()).isEqualTo(1);
    assertThat(failed.err()).contains("Could not write " + model, "quota", "is unchanged");
    assertThat(ModelStore.load(model).metadata().rank()).isEqualTo(1);
    assertThat(hdfs.locate("/checkpoints").names()).hasSize(1);

    cluster
        .getFileSystem()
        .setQuota(parent, HdfsConstants.QUOTA_RESET, HdfsConstants.QUOTA_DONT_SET);
    Cli resumed = fit("/full/model", "--overwrite", "--checkpoint-dir", "/checkpoints");
    assertThat(resumed.err()).contains("Resuming from the checkpoint hdfs://");
    assertThat(ModelStore.load(model).metadata().rank()).isEqualTo(3);
    assertThat(hdfs.locate("/checkpoints").names()).isEmpty();
  }

  @Test
  void aNameNodeInSafeModeIsNotBadInput() throws IOException {
    cluster.getFileSystem().setSafeMode(SafeModeAction.ENTER);
    try {
      assertThat(fit("/safe/model").status()).isEqualTo(1);
    } finally {
      cluster.getFileSystem().setSafeMode(SafeModeAction.LEAVE);
    }
  }

  private static Cli fit(String output, Object... more) {
    Stream<Object> usual =
        Stream.of(
            "fit",
            "--input=/data/*.csv",
            "--output",
            output,
            "--json",
            "--conf=spark.sql.shuffle.partitions=2");
    return Cli.run(Stream.concat(usual, Stream.of(more)).toArray());
  }
}
