package rankfill.internal.backend;

import rankfill.core.internal.solver.Iteration;

/** Receives what a job has to say while it runs. */
public interface Messages {
  /** For a step that will be taken again, and will say then what there is to say. */
  Messages NONE =
      new Messages() {
        @Override
        public void note(String message) {}

        @Override
        public void warn(String message) {}

        @Override
        public void iteration(Iteration step) {}
      };

  /** A sentence about the job's course. */
  void note(String message);

  void warn(String message);

  void iteration(Iteration step);

  /**
   * How far a long step has come. Any thread may call this, as often as it likes.
   *
   * @param step such as "Reading ratings.csv"
   * @param share from 0 to 1
   */
  default void progress(String step, double share) {}
}
