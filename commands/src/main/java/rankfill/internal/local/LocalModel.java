package rankfill.internal.local;

import rankfill.core.internal.data.Side;
import rankfill.internal.backend.Backend;
import rankfill.internal.ids.IndexedModel;
import rankfill.internal.modelfolder.Stage;

/** A whole model in this JVM, with the fields that Spark ML knows it by. */
record LocalModel(IndexedModel whole, Stage stage) implements Backend.Model {
  @Override
  public long count(Side side) {
    return whole.ids(side).size();
  }

  @Override
  public IndexedModel sample() {
    return whole;
  }
}
