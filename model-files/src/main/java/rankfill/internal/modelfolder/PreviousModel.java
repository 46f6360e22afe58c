package rankfill.internal.modelfolder;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import rankfill.core.InvalidInputException;
import rankfill.internal.storage.FileCopy;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.WriteLock;

/**
 * Keeps the model that a save replaces at {@code MODEL.previous}, and puts it back. Both are copies
 * that are published like any new model, so they are as safe as a save on every kind of storage.
 */
public final class PreviousModel {
  private static final String SUFFIX = ".previous";

  /** Where it lies instead if nothing can be written beside the model. Replacements spare it. */
  private static final String INSIDE = "_rankfill-previous";

  private PreviousModel() {}

  /** Where the previous model of this one is, or would be. */
  public static Location of(Location model) throws IOException {
    return model.isFolder() && model.child(INSIDE).exists()
        ? model.child(INSIDE)
        : model.sibling(SUFFIX);
  }

  /** Refuses at once what {@link #keep} would refuse, and returns the place that it would use. */
  public static Location check(Location model) throws IOException {
    Location previous = of(model);
    if (model.isFolder() && !previous.exists() && !Replacement.canWriteBeside(model)) {
      previous = model.child(INSIDE);
    }
    ModelStore.checkTarget(previous, true);
    return previous;
  }

  /**
   * Runs a save that replaces the model, and keeps that one. If the save fails, the model and the
   * previous one both stay. A damaged model is not kept in place of a whole one.
   */
  @SuppressWarnings("try") // The scope keeps the locks to the end.
  public static void keep(Location model, Replacement.StorageChange save) throws IOException {
    try (WriteLock.Scope scope = new WriteLock.Scope()) {
      Replacement.checkWritable(model, true);
      if (!isWhole(model)) {
        save.run();
        return;
      }
      Location previous = check(model);
      boolean[] saved = {false};
      try {
        Replacement.publishFolder(
            previous,
            staging -> {
              // Links will do, because the save then removes the model's own names.
              FileCopy.copyFolder(Replacement.current(model), staging, true);
              runUnchecked(save);
              saved[0] = true;
            });
      } catch (UncheckedIOException e) {
        throw e.getCause();
      } catch (IOException e) {
        String outcome = saved[0] ? "was saved all the same." : "was not saved.";
        IOException failure = new IOException(e.getMessage() + " The new model " + outcome);
        failure.addSuppressed(e);
        throw failure;
      }
    }
  }

  private static boolean isWhole(Location model) throws IOException {
    try {
      ModelStore.read(model, ModelFolder::verified);
      return true;
    } catch (InvalidInputException e) {
      return false;
    }
  }

  /** The save's failure must not be reported as one to write the previous model. */
  private static void runUnchecked(Replacement.StorageChange save) {
    try {
      save.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Puts the previous model back, and leaves it where it is too: a rollback that is run twice must
   * not bring back what the first one removed.
   *
   * @return false if the two were the same already
   */
  @SuppressWarnings("try") // The scope keeps the lock to the end.
  public static boolean restore(Location model) throws IOException {
    Location previous = of(model);
    require(
        ModelStore.exists(previous),
        "There is no model at %s to go back to. The nightly job keeps one there from its second night on.",
        previous);
    try (WriteLock.Scope scope = new WriteLock.Scope()) {
      ModelStore.checkTarget(model, true);
      ModelStore.read(previous, ModelFolder::verified);
      boolean differs = !ModelStore.version(model).equals(ModelStore.version(previous));
      // Even the same model is copied, which repairs it if it was damaged.
      Replacement.publishFolder(
          model, staging -> FileCopy.copyFolder(Replacement.current(previous), staging));
      return differs;
    }
  }
}
