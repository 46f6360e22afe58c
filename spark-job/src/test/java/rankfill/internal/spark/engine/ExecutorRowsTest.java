package rankfill.internal.spark.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import rankfill.Fixtures;
import rankfill.core.internal.data.Ranges;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Rows;
import rankfill.internal.spark.rdd.Partitions;

class ExecutorRowsTest {
  /** A task carries its partition, and a long chain in there overflows the stack. */
  @Test
  void whatATaskCarriesDoesNotGrowWithTheSteps() {
    JavaRDD<Integer> blocks =
        Partitions.numbered(JavaSparkContext.fromSparkContext(Fixtures.spark().sparkContext()), 1);
    KeptRows store = new KeptRows(Side.USERS, Ranges.of(0, 1));
    Rows<Integer> ones = new ExecutorRows<>(store, blocks.map(block -> 1), List.of(), null);
    Rows<Integer> rows = ones;
    List<Integer> bytes = new ArrayList<>();
    for (int step = 1; step <= 6; step++) {
      rows = rows.zip(ones, (sum, one, span) -> sum + one).kept();
      assertThat(rows.<Integer>reduce((sum, span) -> sum, Integer::sum)).isEqualTo(step + 1);
      store.releaseAllBut(List.of(rows));
      var partition = ExecutorRows.of(rows).pieces().partitions().get(0);
      bytes.add(SerializationUtils.serialize(partition).length);
    }
    store.releaseAll();
    assertThat(bytes).containsOnly(bytes.get(0));
  }
}
