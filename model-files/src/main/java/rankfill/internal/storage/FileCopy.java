package rankfill.internal.storage;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import rankfill.core.internal.Workers;

/** A file to be copied or moved, and its new place. */
public record FileCopy(Location from, Location to) implements Serializable {
  /** Other programs take these as the sign of a whole folder, so they are written last. */
  static final Set<String> SIGNS = Set.of("metadata", "_SUCCESS");

  /** The threads wait for the storage, so there are more of them than cores. */
  private static final int THREADS = 16;

  /** What is done with each file. */
  public interface Action {
    void run(Location from, Location to) throws IOException;
  }

  /** Does the same with many files, several at a time. */
  public static void inParallel(List<FileCopy> files, Action action) throws IOException {
    try (Workers workers = new Workers(THREADS)) {
      workers.forEach(
          files.size(),
          index -> {
            try {
              action.run(files.get(index).from, files.get(index).to);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Copies all that a folder holds, but for what a replacement keeps there. */
  public static void copyFolder(Location from, Location to) throws IOException {
    copyFolder(from, to, false);
  }

  /**
   * The same, by hard links if that is allowed and possible. They take no room and no time, but
   * damage to one name's content is damage to both.
   */
  public static void copyFolder(Location from, Location to, boolean mayLink) throws IOException {
    for (boolean signs : new boolean[] {false, true}) {
      List<FileCopy> files = new ArrayList<>();
      for (String name : Replacement.names(from)) {
        if (SIGNS.contains(name) == signs) {
          collect(from.child(name), from.child(name).isFolder(), to.child(name), files);
        }
      }
      if (mayLink) {
        files.removeIf(file -> file.from instanceof LocalLocation local && local.linkTo(file.to));
      }
      to.copyFiles(files);
    }
  }

  private static void collect(Location from, boolean isFolder, Location to, List<FileCopy> files)
      throws IOException {
    if (isFolder) {
      to.makeFolder();
      for (Location.Status entry : from.list()) {
        collect(entry.location(), entry.isFolder(), to.child(entry.name()), files);
      }
    } else {
      files.add(new FileCopy(from, to));
    }
  }
}
