package rankfill.internal.storage;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Local files on which a chosen change fails: that one alone, or all from then on. */
public final class FaultyDisk {
  public boolean atomicRenames = true;
  public Runnable beforeLook = () -> {};
  public Runnable beforeChange = () -> {};
  Predicate<Path> mounted = path -> false;
  public Predicate<Path> readOnly = path -> false;
  public int failAt = Integer.MAX_VALUE;
  public boolean staysDown;
  public int changes;

  /** Says of a file that is being created that there is no room for it. */
  Predicate<Path> full = path -> false;

  /** Each file that was created, renamed or forced to disk, in order. */
  final List<String> log = new ArrayList<>();

  public Location at(Path path) {
    return new Place(this, new LocalLocation(path));
  }

  private void change(Path path) throws IOException {
    beforeChange.run();
    if (readOnly.test(path)) {
      throw new IOException("Read-only file system");
    }
    if (++changes == failAt || (changes > failAt && staysDown)) {
      throw new IOException("No space left on device");
    }
  }

  private record Place(FaultyDisk disk, LocalLocation local) implements Location {
    @Override
    public String name() {
      return local.name();
    }

    @Override
    public Location parent() {
      return local.parent() == null ? null : disk.at(local.path().getParent());
    }

    @Override
    public Location child(String name) {
      return disk.at(local.path().resolve(name));
    }

    @Override
    public String qualified() {
      return local.qualified();
    }

    @Override
    public Location canonical() {
      return this;
    }

    @Override
    public boolean renamesAtomically() {
      return disk.atomicRenames;
    }

    @Override
    public Status status() throws IOException {
      disk.beforeLook.run();
      return local.status();
    }

    @Override
    public List<Status> list() throws IOException {
      disk.beforeLook.run();
      return local.list().stream()
          .map(
              found ->
                  new Status(
                      child(found.name()), found.isFolder(), found.length(), found.modified()))
          .toList();
    }

    @Override
    public SeekableByteChannel openChannel() throws IOException {
      disk.beforeLook.run();
      return local.openChannel();
    }

    /** May fail before the file is there, or leave it empty. */
    @Override
    public OutputStream create() throws IOException {
      disk.change(local.path());
      local.create().close();
      disk.change(local.path());
      if (disk.full.test(local.path())) {
        throw new IOException("No space left on device");
      }
      disk.log.add("create " + local);
      return local.create();
    }

    @Override
    public void makeFolder() throws IOException {
      disk.change(local.path());
      local.makeFolder();
    }

    @Override
    public void renameTo(Location target) throws IOException {
      if (!disk.atomicRenames) {
        throw new AssertionError("A rename on an object store");
      }
      if (disk.mounted.test(local.path())) {
        throw new IOException("Device or resource busy");
      }
      disk.change(local.path());
      disk.log.add("rename " + local);
      Files.move(local.path(), ((Place) target).local.path(), StandardCopyOption.ATOMIC_MOVE);
    }

    /** May fail with part of a folder gone. */
    @Override
    public void delete() throws IOException {
      for (String name : isFolder() ? names() : List.<String>of()) {
        child(name).delete();
      }
      disk.change(local.path());
      local.delete();
    }

    @Override
    public void deleteIfEmpty() throws IOException {
      disk.change(local.path());
      local.deleteIfEmpty();
    }

    @Override
    public void force() {
      disk.log.add("force " + local);
    }

    /** One by one, so that the same change fails in every run. */
    @Override
    public void copyFiles(List<FileCopy> files) throws IOException {
      for (FileCopy file : files) {
        file.from().copyTo(file.to());
      }
    }

    @Override
    public String toString() {
      return local.toString();
    }
  }
}
