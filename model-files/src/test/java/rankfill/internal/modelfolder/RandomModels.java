package rankfill.internal.modelfolder;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.internal.storage.LocalLocation;

/** Models of random numbers. Users are "u0", "u1" and so on, and items 0, 10, 20 and so on. */
public final class RandomModels {
  private RandomModels() {}

  /** With extras, each id has every optional field. The mean is the seed. */
  public static Model draw(long seed, int users, int items, int rank, boolean extras) {
    Random random = new Random(seed);
    Ids userIds = new Ids();
    Ids itemIds = new Ids();
    for (int i = 0; i < users; i++) {
      userIds.add("u" + i);
    }
    for (int i = 0; i < items; i++) {
      itemIds.add(10L * i);
    }
    Factors left = factors(random, users, rank);
    Factors right = factors(random, items, rank);
    return new Model(
        new ModelSide(
            userIds, IdType.STRING, extras ? withExtras(left, random, items, false) : left),
        new ModelSide(itemIds, IdType.INT, extras ? withExtras(right, random, items, true) : right),
        new RatingTerms(new CommonTerms(1000, false), seed, Noise.normal(0.01), null, null));
  }

  /** Saves a model, over any that is there, with its mean in the summary. */
  public static void save(Model model, Path folder) throws IOException {
    ModelStore.save(new LocalLocation(folder), true, description(model), model);
  }

  static ModelStore.Description description(Model model) {
    return new ModelStore.Description(
        Stage.create(), "{\"mean\":" + model.terms().mean() + "}", "<p>");
  }

  private static Factors factors(Random random, int count, int rank) {
    return new Factors(
        Matrix.of(count, rank, (i, k) -> random.nextGaussian()),
        Matrix.of(count, rank, (i, k) -> random.nextDouble() / 1000),
        random.doubles(count, -1, 1).toArray(),
        random.doubles(count, 0, 0.001).toArray());
  }

  private static Factors withExtras(Factors plain, Random random, int items, boolean weighted) {
    int count = plain.count();
    List<int[]> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      rows.add(random.ints(random.nextInt(4), 0, items).distinct().sorted().toArray());
    }
    ItemLists lists = ItemLists.of(rows);
    float[] weights = new float[weighted ? lists.items().length : 0];
    for (int e = 0; e < weights.length; e++) {
      weights[e] = random.nextFloat();
    }
    return plain
        .withCounts(random.ints(count, 1, 100_000).toArray())
        .withNoiseScales(random.doubles(count, 0.5, 2).toArray())
        .with(Extra.PATTERN, FloatMatrix.of(count, 5, (i, k) -> random.nextGaussian()))
        .with(Extra.LISTS, new ItemLists(lists.start(), lists.items(), weights));
  }
}
