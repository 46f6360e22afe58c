package rankfill.internal.modelfolder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.modelfolder.ModelMetadata.Part;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;

class ModelStoreTest {
  private static final Model MODEL = RandomModels.draw(1, 30, 20, 3, true);
  @TempDir Path folder;
  private Path saved;
  private Location place;

  @BeforeEach
  void save() throws IOException {
    saved = folder.resolve("model [12:00]");
    place = new LocalLocation(saved);
    RandomModels.save(MODEL, saved);
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 0, false", "5, 7, 17, true", "9000, 3, 250, true", "40000, 2, 1, false"})
  void everyNumberComesBack(int users, int items, int rank, boolean extras) throws IOException {
    Model model = RandomModels.draw(2, users, items, rank, extras);
    RandomModels.save(model, saved);
    Model loaded = ModelStore.load(place).model();
    assertThat(rows(loaded)).isEqualTo(rows(model));
    assertThat(loaded.terms()).usingRecursiveComparison().isEqualTo(model.terms());
  }

  @Test
  void idsAreSavedInOrderAndListsFollowTheirItems() throws IOException {
    int[] backwards = IntStream.range(0, 20).map(i -> 19 - i).toArray();
    RandomModels.save(
        MODEL.alignedTo(Side.ITEMS, MODEL.ids(Side.ITEMS).select(Arrays.stream(backwards))), saved);
    assertThat(rows(ModelStore.load(place).model())).isEqualTo(rows(MODEL));
  }

  @Test
  void shardsAreWrittenAndReadOneByOne() throws IOException {
    List<Model> shards =
        Stream.of(IntStream.range(0, 12), IntStream.empty(), IntStream.range(12, 30))
            .map(range -> MODEL.with(Side.USERS, MODEL.side(Side.USERS).select(range.toArray())))
            .toList();
    ModelStore.saveParts(
        place,
        true,
        RandomModels.description(MODEL),
        writer -> {
          writer.writeShard(shards.get(0), Side.USERS, 0); // As by a task that was then retried.
          List<Part> parts = new ArrayList<>();
          for (Model shard : shards) {
            parts.add(writer.writeShard(shard, Side.USERS, parts.size()));
          }
          return new ModelStore.Written(shards.get(0), parts, writer.writeSide(MODEL, Side.ITEMS));
        });
    assertThat(saved.resolve("userFactors").toFile().list()).hasSize(4).contains("_SUCCESS");
    assertThat(rows(ModelStore.load(place).model())).isEqualTo(rows(MODEL));
    ModelFolder opened = ModelStore.read(place, found -> found);
    assertThat(opened.metadata().table(Side.USERS).parts())
        .extracting(Part::firstId)
        .containsExactly("u0", null, "u12");
    Model last =
        new Model(
            opened.readParts(Side.USERS, 2, 3),
            opened.readSide(Side.ITEMS),
            opened.metadata().terms());
    assertThat(rows(last)).isEqualTo(rows(shards.get(2)));
    assertThat(last.standardDeviation(Factors.UNKNOWN, 0))
        .isEqualTo(MODEL.standardDeviation(Factors.UNKNOWN, 0));
  }

  @Test
  void aReplacementInTheMiddleOfALoadStartsItAgain() throws IOException {
    List<Double> begun = new ArrayList<>();
    Model next = RandomModels.draw(2, 30, 20, 3, true);
    Model loaded =
        ModelStore.read(
            place,
            found -> {
              ModelSide users = found.readSide(Side.USERS);
              begun.add(found.metadata().mean());
              if (begun.size() == 1) {
                RandomModels.save(next, saved);
              }
              return new Model(users, found.readSide(Side.ITEMS), found.metadata().terms());
            });
    assertThat(begun).containsExactly(1.0, 2.0);
    assertThat(rows(loaded)).isEqualTo(rows(next));
  }

  @Test
  void aSampleComesBackAndIsChecked() throws IOException {
    assertThat(ModelStore.read(place, found -> found).sample()).isNull();
    byte[] sample = {1, 2, 3};
    ModelStore.save(
        place, true, new ModelStore.Description(Stage.create(), "{}", "", sample, null), MODEL);
    assertThat(ModelStore.read(place, found -> found).sample()).isEqualTo(sample);
    ModelStore.checkTarget(place, true);
    Files.write(saved.resolve("sample.bin"), new byte[] {1, 2, 2});
    assertRefused("sample.bin does not match its checksum");
  }

  @Test
  void overwritingNeedsConsentAndSparesOtherFiles() throws IOException {
    assertThatThrownBy(() -> ModelStore.checkTarget(place, false))
        .hasMessageContaining("already exists");
    RandomModels.save(MODEL, saved);
    assertThat(folder.toFile().list()).containsExactly("model [12:00]");
    Path notes = Files.writeString(saved.resolve("notes.txt"), "mine");
    assertThatThrownBy(() -> RandomModels.save(MODEL, saved)).hasMessageContaining("notes.txt");
    assertThatThrownBy(() -> RandomModels.save(MODEL, folder))
        .hasMessageContaining("not a Rankfill model");
    assertThat(notes).hasContent("mine");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{\"cla", "{\"class\":\"rankfill.ml.MatrixCompletionModem\"}"})
  void aModelWithDamagedMetadataCanBeOverwrittenAndAnotherProgramsNot(String text)
      throws IOException {
    Files.writeString(saved.resolve("metadata/part-00000"), text);
    assertThatThrownBy(() -> ModelStore.checkTarget(place, false))
        .hasMessageContaining("--overwrite");
    RandomModels.save(MODEL, saved);
    assertThat(rows(ModelStore.load(place).model())).isEqualTo(rows(MODEL));

    Files.writeString(saved.resolve("metadata/part-00000"), text);
    Files.delete(saved.resolve("summary.json"));
    assertThatThrownBy(() -> RandomModels.save(MODEL, saved))
        .hasMessageContaining("not a Rankfill model");
  }

  @Test
  void aTaskThatCannotSeeTheFolderNamesTheCause() throws IOException {
    ModelFolder opened = ModelStore.read(place, found -> found);
    place.delete();
    assertThatThrownBy(() -> opened.readSide(Side.USERS)).hasMessageContaining("only the driver");
  }

  @Test
  void aKillBetweenTheRenamesLeavesTheOldModel() throws IOException {
    Files.move(saved, Path.of(saved + ".rankfill-previous"));
    Files.createDirectories(Path.of(saved + ".rankfill-staging", "userFactors"));
    assertThat(ModelStore.exists(place)).isTrue();
    assertThat(ModelStore.load(place).metadata().mean()).isEqualTo(1);
    RandomModels.save(RandomModels.draw(2, 3, 3, 1, false), saved);
    assertThat(ModelStore.load(place).metadata().mean()).isEqualTo(2);
    assertThat(folder.toFile().list()).containsExactly("model [12:00]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"userFactors/part-.*", "itemFactors/part-.*", "metadata/p.*", "summary.*"})
  void aTruncatedOrMissingFileIsRefused(String pattern) throws IOException {
    Path file = find(pattern);
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2));
    assertRefused("damaged");
    Files.delete(file);
    assertRefused("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"itemFactors/part-.*", "metadata/p.*", "summary.*", "further/table"})
  void everyFlippedBitIsRefused(String pattern) throws IOException {
    ModelStore.saveParts(
        place,
        true,
        RandomModels.description(MODEL),
        writer -> {
          writer.folder().child("further").child("table").writeText("1,2,3");
          return new ModelStore.Written(
              MODEL, writer.writeSide(MODEL, Side.USERS), writer.writeSide(MODEL, Side.ITEMS));
        });
    assertThat(rows(ModelStore.load(place).model())).isEqualTo(rows(MODEL));
    Path file = find(pattern);
    byte[] sound = Files.readAllBytes(file);
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      byte[] bytes = sound.clone();
      bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
      Files.write(file, bytes);
      assertRefused(saved.toString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "formatVersion":3 | "formatVersion":4 | version 4, newer than the 3 that this Rankfill reads
          "formatVersion":3 | "formatVersion":2 | does not match its checksum
          "mean":1.         | "mean":0.         | does not match its checksum
          "checksum":       | "checksun":       | does not match its checksum
          """)
  void alteredMetadataIsRefused(String sound, String altered, String words) throws IOException {
    Path metadata = saved.resolve("metadata/part-00000");
    Files.writeString(metadata, Files.readString(metadata).replace(sound, altered));
    assertRefused(words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "users":30 | "users":29
          "rank":3   | "rank":2
          "mean":    | "lost":
          "noise":   | "lost":
          "file":    | "lost":
          "int"      | "long"
          """)
  void withoutAChecksumMetadataMustStillMakeSense(String sound, String altered) throws IOException {
    Path metadata = saved.resolve("metadata/part-00000");
    String format2 =
        Files.readString(metadata)
            .replace("\"formatVersion\":3", "\"formatVersion\":2")
            .replaceFirst(",\"checksum\":\"\\w+\"", "");
    Files.writeString(metadata, format2);
    assertThat(ModelStore.load(place).metadata().users()).isEqualTo(30);
    Files.writeString(metadata, format2.replace(sound, altered));
    assertRefused("damaged");
  }

  private void assertRefused(String words) {
    assertThatThrownBy(() -> ModelStore.load(place))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(words);
  }

  private Path find(String pattern) throws IOException {
    try (Stream<Path> files = Files.walk(saved)) {
      return files
          .filter(path -> saved.relativize(path).toString().matches(pattern))
          .findFirst()
          .orElseThrow();
    }
  }

  /** All that a model knows of each id. */
  private static List<String> rows(Model model) {
    List<String> rows = new ArrayList<>();
    for (Side side : Side.values()) {
      Factors factors = model.factors(side);

      ItemLists lists = factors.get(Extra.LISTS);
      for (int i = 0; i < factors.count(); i++) {
        rows.add(
            Arrays.deepToString(
                new Object[] {
                  model.id(side, i),
                  Arrays.hashCode(factors.features(i)),
                  Arrays.hashCode(factors.variances(i)),
                  factors.offset(i),
                  factors.offsetVariance(i),
                  factors.entries(i),
                  factors.noiseScale(i),
                  factors.get(Extra.PATTERN) == null
                      ? null
                      : factors.get(Extra.PATTERN).slice(i, i + 1).data(),
                  lists == null ? null : new Object[] {lists.items(i), lists.weights(i)}
                }));
      }
    }
    return rows;
  }
}
