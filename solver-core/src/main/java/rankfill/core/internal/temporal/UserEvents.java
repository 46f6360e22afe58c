package rankfill.core.internal.temporal;

import rankfill.core.internal.Workers;
import rankfill.core.internal.data.EventLog;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.RankerWeights;
import rankfill.core.internal.ranking.ItemActivity;

/** The events of all users, of a fit or of a model, wherever they lie. */
public interface UserEvents {
  /** See {@link Rows#reduce(long, Rows.Task, Rows.Merge)}. */
  <S> S reduce(long bytes, Rows.Task<EventLog, S> task, Rows.Merge<S> merge);

  /** Sums up the demand for each of so many items. */
  default ItemActivity activity(int items, RankerWeights weights) {
    return reduce(
        ItemActivity.bytes(items),
        (log, span) -> ItemActivity.of(log, items, weights),
        ItemActivity::merge);
  }

  /** Runs a task on the events of some of a model's users. */
  static <S> S run(Rows.Task<EventLog, S> task, Factors users) {
    EventLog log = users.get(Extra.EVENTS);
    return task.run(
        log == null ? EventLog.empty(0) : log, new Span(0, users.count(), Workers.ONE_THREAD));
  }
}
