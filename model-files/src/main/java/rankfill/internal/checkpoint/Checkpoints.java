package rankfill.internal.checkpoint;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.solver.Iteration;
import rankfill.core.internal.solver.Monitor;
import rankfill.internal.storage.Location;

/**
 * Keeps a fit's state in a folder, and hands it back to the same fit after a crash. Close it when
 * the solver has ended in any way, and {@link #clear} it once the model is safe.
 */
public final class Checkpoints implements Monitor, AutoCloseable {
  private static final String PREFIX = "rankfill-checkpoint-";

  /** Solving gets at least this many times as long as writing checkpoints. */
  private static final int WORK_PER_WRITE = 5;

  /** The subfolders of this JVM's running fits, two of which may have the same fingerprint. */
  private static final Set<Location> IN_USE = ConcurrentHashMap.newKeySet();

  private final Location root;
  private final Use use;
  private final long ids;
  private final Consumer<Iteration> progress;
  private final Consumer<String> notes;
  private Location folder;
  private long fingerprint;
  private int sequence;
  private long nextWrite = System.nanoTime();

  /** Who may use the folder. */
  public enum Use {
    /** One fit. Another fit's checkpoint is refused, since a changed command is likely a slip. */
    EXCLUSIVE,
    /** Many fits at once, as in a cross-validation. Each has a subfolder of its own. */
    SHARED
  }

  /** Checkpoints for a fit whose ids have this fingerprint. */
  public Checkpoints(
      Location folder, Use use, long ids, Consumer<Iteration> progress, Consumer<String> notes) {
    this.root = folder;
    this.folder = folder;
    this.use = use;
    this.ids = ids;
    this.progress = progress;
    this.notes = notes;
  }

  /** Where this fit's files are, once {@link #resume} has been called. */
  public Location folder() {
    return folder;
  }

  @Override
  public void progress(Iteration iteration) {
    progress.accept(iteration);
  }

  @Override
  public @Nullable Snapshot resume(long fitFingerprint) {
    fingerprint = Hashing.mix(fitFingerprint, ids);
    try {
      root.makeFolder();
      // A shared folder may also hold this fit's checkpoint from a time when it was exclusive.
      Snapshot state = readNewest();
      if (use == Use.SHARED && (state == null || !IN_USE.add(root))) {
        folder = claimSubfolder();
        folder.makeFolder();
        state = readNewest();
      }
      Location file = folder.child(name(sequence));
      require(
          state != null || sequence == 0,
          "The checkpoint %s comes from other data or settings. Run the fit that wrote it, delete it, or choose another checkpoint folder.",
          file);
      if (state != null) {
        notes.accept("Resuming from the checkpoint " + file + ".");
      }
      return state;
    } catch (IOException e) {
      throw new InvalidInputException(
          "Cannot use the checkpoint folder " + root + ": " + Failures.rootMessage(e), e);
    }
  }

  private Location claimSubfolder() {
    for (int twin = 1; ; twin++) {
      Location own =
          root.child(String.format(Locale.ROOT, "rankfill-fit-%016x-%d", fingerprint, twin));
      if (IN_USE.add(own)) {
        return own;
      }
    }
  }

  private @Nullable Snapshot readNewest() throws IOException {
    List<String> names =
        folder.names().stream().filter(name -> name.matches(PREFIX + "\\d{9}")).toList();
    sequence =
        names.isEmpty()
            ? 0
            : Integer.parseInt(names.get(names.size() - 1).substring(PREFIX.length()));
    return sequence == 0 ? null : CheckpointFile.read(folder.child(name(sequence)), fingerprint);
  }

  @Override
  public void checkpoint(Supplier<Snapshot> state) {
    long began = System.nanoTime();
    if (began - nextWrite < 0) {
      return;
    }
    try {
      String name = name(++sequence);
      Location partial = folder.child(name + ".partial");
      CheckpointFile.write(partial, fingerprint, state.get());
      partial.force();
      partial.renameTo(folder.child(name));
      deleteAllBut(name);
    } catch (IOException e) {
      throw new UncheckedIOException("Could not write a checkpoint in " + folder, e);
    }
    long now = System.nanoTime();
    nextWrite = now + WORK_PER_WRITE * (now - began);
  }

  /** Removes this fit's checkpoints. Call it only when its model can no longer be lost. */
  public void clear() {
    try {
      if (folder.equals(root)) {
        deleteAllBut("");
      } else {
        folder.delete();
      }
    } catch (IOException e) {
      notes.accept(
          "Could not remove the checkpoints in " + folder + ": " + Failures.rootMessage(e));
    }
  }

  /** Lets a later fit in this JVM resume from the checkpoints, which stay. */
  @Override
  public void close() {
    IN_USE.remove(folder);
  }

  private static String name(int number) {
    return String.format(Locale.ROOT, "%s%09d", PREFIX, number);
  }

  private void deleteAllBut(String kept) throws IOException {
    for (String name : folder.names()) {
      if (name.startsWith(PREFIX) && !name.equals(kept)) {
        folder.child(name).delete();
      }
    }
  }
}
