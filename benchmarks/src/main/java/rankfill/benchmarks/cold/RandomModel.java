package rankfill.benchmarks.cold;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.storage.LocalLocation;

/** Normal factors for the ids 0, 1, 2 and so on. Ranking takes as long as with fitted ones. */
record RandomModel(int users, int items, int rank) {
  void save(long seed, Path folder) throws IOException {
    Random random = new Random(seed);
    Model model =
        Model.numbered(
            Factors.exact(Matrix.of(users, rank, (i, k) -> random.nextGaussian())),
            Factors.exact(Matrix.of(items, rank, (i, k) -> random.nextGaussian())),
            new RatingTerms(0, Noise.normal(1)));
    ModelStore.save(
        new LocalLocation(folder),
        true,
        new ModelStore.Description(Stage.create(), "{}", ""),
        model);
  }
}
