package rankfill.internal.modelfolder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.model.Model;
import rankfill.internal.storage.FaultyDisk;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;

/** The model of night N has the mean N. */
class PreviousModelTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"disk", "object store", "read-only parent"})
  void aRollbackBringsBackTheLastNightAndNoOther(String kind) throws IOException {
    Path path = Files.createDirectory(folder.resolve("model"));
    FaultyDisk disk = new FaultyDisk();
    disk.atomicRenames = !kind.equals("object store");
    disk.readOnly = other -> kind.equals("read-only parent") && !other.startsWith(path);
    Location model = disk.at(path);
    publish(model, 1);
    assertThatThrownBy(() -> PreviousModel.restore(model))
        .hasMessageContaining("no model at " + path + ".previous");
    publish(model, 2);
    publish(model, 3);
    assertThat(night(model)).isEqualTo(3);
    assertThat(PreviousModel.restore(model)).isTrue();
    assertThat(night(model)).isEqualTo(2);
    assertThat(PreviousModel.restore(model)).isFalse();
    assertThat(night(model)).isEqualTo(2);
    assertThat(folder.toFile().list()).hasSize(kind.equals("read-only parent") ? 1 : 2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void wheneverTheWriterDiesBothAreWholeAndTheNextNightWorks(boolean atomicRenames)
      throws IOException {
    for (int step = 1, reached = 1; step <= reached; step += 9) {
      FaultyDisk disk = new FaultyDisk();
      disk.atomicRenames = atomicRenames;
      Location model = disk.at(folder.resolve(step + "/model"));
      publish(model, 1);
      int before = disk.changes;
      disk.failAt = before + step;
      disk.staysDown = true;
      Throwable failure = catchThrowable(() -> publish(model, 2));
      reached = failure == null ? 0 : Integer.MAX_VALUE;
      disk.failAt = Integer.MAX_VALUE;
      int survivor = night(model);
      if (ModelStore.exists(PreviousModel.of(model))) {
        assertThat(night(PreviousModel.of(model))).isEqualTo(1);
      }
      publish(model, 3);
      assertThat(night(model)).isEqualTo(3);
      assertThat(night(PreviousModel.of(model))).isEqualTo(survivor);
    }
  }

  @Test
  void aFailedSaveChangesNeither() throws IOException {
    Location model = new LocalLocation(folder.resolve("model"));
    publish(model, 1);
    publish(model, 2);
    assertThatThrownBy(
            () ->
                PreviousModel.keep(
                    model,
                    () -> {
                      throw new IOException("No room.");
                    }))
        .hasMessage("No room.");
    assertThat(night(model)).isEqualTo(2);
    assertThat(night(PreviousModel.of(model))).isEqualTo(1);
  }

  @Test
  void damageIsNeitherKeptNorRestored() throws IOException {
    Location model = new LocalLocation(folder.resolve("model"));
    publish(model, 1);
    publish(model, 2);
    damage(model);
    publish(model, 3);
    assertThat(night(PreviousModel.of(model))).isEqualTo(1);

    model.child("metadata").child("part-00000").writeText("");
    PreviousModel.restore(model);
    assertThat(night(model)).isEqualTo(1);

    damage(PreviousModel.of(model));
    assertThatThrownBy(() -> PreviousModel.restore(model)).hasMessageContaining("damaged");
    assertThat(night(model)).isEqualTo(1);
  }

  private static void damage(Location model) throws IOException {
    Location table = model.child("itemFactors");
    table.child(table.names().get(1)).writeText("PAR1");
  }

  private static void publish(Location place, int night) throws IOException {
    Model model = RandomModels.draw(night, 3, 3, 1, false);
    PreviousModel.keep(
        place, () -> ModelStore.save(place, true, RandomModels.description(model), model));
  }

  private static int night(Location model) throws IOException {
    return (int) ModelStore.load(model).metadata().mean();
  }
}
