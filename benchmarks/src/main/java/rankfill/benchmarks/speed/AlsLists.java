package rankfill.benchmarks.speed;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.ml.recommendation.ALSModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The NDCG of ALS's lists, by brute force: ALS itself cannot leave a user's known items out. */
final class AlsLists {
  private AlsLists() {}

  static double ndcg(ALSModel model, Dataset<Row> training, Dataset<Row> test, int top) {
    return ndcg(model.userFactors(), model.itemFactors(), training, test, top);
  }

  static double ndcg(
      Dataset<Row> userFactors,
      Dataset<Row> itemFactors,
      Dataset<Row> training,
      Dataset<Row> test,
      int top) {
    Map<Integer, double[]> users = factors(userFactors);
    Map<Integer, double[]> items = factors(itemFactors);
    Map<Integer, Set<Integer>> known = itemsByUser(training);
    Map<Integer, Set<Integer>> wanted = itemsByUser(test);
    double sum = 0;
    for (Map.Entry<Integer, Set<Integer>> user : wanted.entrySet()) {
      double[] own = users.get(user.getKey());
      if (own != null) {
        List<Integer> list = best(own, items, known.getOrDefault(user.getKey(), Set.of()), top);
        Set<Integer> hits = user.getValue();
        sum +=
            gain(list.size(), place -> hits.contains(list.get(place)))
                / gain(Math.min(top, hits.size()), place -> true);
      }
    }
    return sum / wanted.size();
  }

  private static List<Integer> best(
      double[] user, Map<Integer, double[]> items, Set<Integer> known, int top) {
    return items.entrySet().stream()
        .filter(item -> !known.contains(item.getKey()))
        .map(item -> Map.entry(item.getKey(), dot(user, item.getValue())))
        .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
        .limit(top)
        .map(Map.Entry::getKey)
        .toList();
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += a[k] * b[k];
    }
    return sum;
  }

  private static double gain(int length, IntPredicate hit) {
    return IntStream.range(0, length).filter(hit).mapToDouble(at -> 1 / Math.log(at + 2)).sum();
  }

  private static Map<Integer, double[]> factors(Dataset<Row> table) {
    Map<Integer, double[]> factors = new HashMap<>();
    for (Row row : table.collectAsList()) {
      factors.put(
          row.getInt(0), row.<Float>getList(1).stream().mapToDouble(Float::doubleValue).toArray());
    }
    return factors;
  }

  private static Map<Integer, Set<Integer>> itemsByUser(Dataset<Row> events) {
    Map<Integer, Set<Integer>> items = new HashMap<>();
    for (Row row : events.select("user", "item").collectAsList()) {
      items.computeIfAbsent(row.getInt(0), user -> new HashSet<>()).add(row.getInt(1));
    }
    return items;
  }
}
