package rankfill.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rankfill.core.InvalidInputException;

class ReplacementTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "disk, false", "disk, true", "mount, false", "mount, true",
    "read-only parent, false", "read-only parent, true", "object store, false", "object store, true"
  })
  void whicheverStepFailsAWholeFolderSurvives(String kind, boolean dies) throws IOException {
    int step = 0;
    for (boolean reached = true; reached; ) {
      Path target = Files.createDirectories(folder.resolve(++step + "/model"));
      FaultyDisk disk = new FaultyDisk();
      disk.atomicRenames = !kind.equals("object store");
      disk.mounted = path -> kind.equals("mount") && path.equals(target);
      disk.readOnly = path -> kind.equals("read-only parent") && !path.startsWith(target);
      Location place = disk.at(target);
      Replacement.checkWritable(place, true);
      Replacement.publishFolder(place, content("old"));

      disk.failAt = disk.changes + step;
      disk.staysDown = dies;
      Throwable failure = catchThrowable(() -> Replacement.publishFolder(place, content("new")));
      reached = disk.changes >= disk.failAt;
      String found = whole(Replacement.current(place));
      if (failure == null) {
        assertThat(found).isEqualTo("new");
      } else if (failure.getMessage().contains("is unchanged")) {
        assertThat(found).isEqualTo("old");
      } else {
        String named =
            failure.getMessage().replaceFirst(".*The new one is whole in (\\S*)\\..*", "$1");
        assertThat(whole(Storage.LOCAL.locate(named))).isEqualTo("new");
      }

      disk.failAt = Integer.MAX_VALUE;
      Replacement.publishFolder(place, content("newest"));
      assertThat(whole(place)).isEqualTo("newest");
      assertThat(place.names()).containsExactly("metadata", "summary", "table");
    }
    assertThat(step).isGreaterThan(10);
  }

  @Test
  void aFirstWriteToAnObjectStoreCopiesNothing() throws IOException {
    FaultyDisk disk = new FaultyDisk();
    disk.atomicRenames = false;
    Location place = disk.at(folder.resolve("model"));
    Replacement.publishFolder(place, content("first"));
    assertThat(disk.log).filteredOn(line -> line.matches("create .*/table/a")).hasSize(1);
    assertThat(place.names()).containsExactly("metadata", "summary", "table");
  }

  @Test
  void aCopyThatFillsAMountPointIsRemovedAndTheNextSaveHasRoom() throws IOException {
    FaultyDisk disk = new FaultyDisk();
    disk.atomicRenames = false;
    Path mount = folder.resolve("mount");
    Location place = disk.at(mount);
    Replacement.publishFolder(place, staging -> staging.child("summary").writeText("small"));
    disk.full = path -> filesWithContent(mount) >= 6;
    assertThatThrownBy(() -> Replacement.publishFolder(place, content("new")))
        .hasMessageContaining("No space left");
    assertThat(whole(Replacement.current(place))).isEqualTo("new");
    assertThat(filesWithContent(mount)).isEqualTo(4);

    disk.full = path -> filesWithContent(mount) >= 9;
    Replacement.publishFolder(place, content("newest"));
    assertThat(whole(place)).isEqualTo("newest");
  }

  private static long filesWithContent(Path place) {
    File[] children = place.toFile().listFiles();
    return children == null
        ? Math.min(1, place.toFile().length())
        : Arrays.stream(children).mapToLong(child -> filesWithContent(child.toPath())).sum();
  }

  @ParameterizedTest
  @CsvSource({"true, rename .*", "false, create .*_rankfill-current-.*"})
  void filesAreForcedToDiskBeforeTheyArePublished(boolean atomicRenames, String publication)
      throws IOException {
    FaultyDisk disk = new FaultyDisk();
    disk.atomicRenames = atomicRenames;
    Location place = disk.at(folder.resolve("model"));
    Replacement.publishFolder(place, content("old"));
    disk.log.clear();
    Location[] written = new Location[1];
    Replacement.publishFolder(place, staging -> content("new").writeTo(written[0] = staging));
    assertThat(disk.log.stream().takeWhile(line -> !line.matches(publication)))
        .endsWith("force " + written[0]);
  }

  @Test
  void aMountedFileGetsItsOldContentBackIfTheNewDoesNotFit() throws IOException {
    Path file = Files.writeString(folder.resolve("out.csv"), "old");
    FaultyDisk disk = new FaultyDisk();
    disk.mounted = file::equals;
    int[] tries = {0};
    disk.full = path -> path.equals(file) && tries[0]++ == 0;
    assertThatThrownBy(
            () -> Replacement.publishFile(disk.at(file), staging -> staging.writeText("new")))
        .hasMessageContaining("No space left");
    assertThat(file).hasContent("old");
  }

  @Test
  void aMountedFileIsOverwrittenInPlace() throws IOException {
    Path file = Files.writeString(folder.resolve("out.csv"), "old");
    FaultyDisk disk = new FaultyDisk();
    disk.mounted = file::equals;
    Replacement.publishFile(disk.at(file), staging -> staging.writeText("new"));
    assertThat(file).hasContent("new");
    assertThat(folder.toFile().list()).containsExactly("out.csv");
  }

  @Test
  void aLinkStaysALink() throws IOException {
    Path real = Files.createDirectory(folder.resolve("real"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), real);
    Replacement.publishFolder(new LocalLocation(link), content("new"));
    assertThat(link).isSymbolicLink();
    assertThat(whole(new LocalLocation(real))).isEqualTo("new");
  }

  @Test
  void aReadOnlyTargetIsRefusedBeforeAnyWork() throws IOException {
    Path volume = Files.createDirectory(folder.resolve("volume"));
    FaultyDisk disk = new FaultyDisk();
    disk.readOnly = path -> path.startsWith(volume);
    for (Path target : List.of(volume, volume.resolve("model"))) {
      assertThatThrownBy(() -> Replacement.checkWritable(disk.at(target), true))
          .isInstanceOf(InvalidInputException.class)
          .hasMessage("Cannot write to %s: Read-only file system", target);
    }
  }

  private static Replacement.Content content(String text) {
    return staging -> {
      for (Location file : files(staging)) {
        file.writeText(text);
      }
    };
  }

  /** The text that all of a folder's files must share. */
  private static String whole(Location found) throws IOException {
    String text = found.child("summary").readText();
    for (Location file : files(found)) {
      assertThat(file.readText()).isNotEmpty().isEqualTo(text);
    }
    return text;
  }

  private static List<Location> files(Location folder) {
    return List.of(
        folder.child("table").child("a"),
        folder.child("table").child("b"),
        folder.child("summary"),
        folder.child("metadata").child("part"));
  }
}
