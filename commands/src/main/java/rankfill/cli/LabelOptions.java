package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.Map;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.Backend;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.table.Table;

/** The table that gives items their names, and the field to take them from. */
final class LabelOptions {
  private final Flag<String> table;
  private final Flag<String> field;

  LabelOptions(Flags flags, String purpose) {
    table = flags.path("--labels PATH", "A table of item ids and names, " + purpose);
    field =
        flags.text(
            "--label-col COLUMN", "The column of --labels that has the names. Default: detected.");
  }

  boolean isGiven() {
    return table.isGiven();
  }

  void check() {
    require(!field.isGiven() || table.isGiven(), "--label-col needs --labels.");
  }

  /** The names under the ids as text; none without a table. */
  Map<String, String> read(Backend<?, ?> backend, Console console) throws IOException {
    if (!table.isGiven()) {
      return Map.of();
    }
    Table read = backend.readTable(table.get(), false);
    int chosen = read.labelField(field.orNull());
    console.note(
        "The labels are those in "
            + Excerpt.of(read.fieldNames().get(chosen))
            + (field.isGiven() || read.fieldNames().size() == 1
                ? "."
                : "; --label-col chooses another column."));
    return read.labels(chosen);
  }

  /** Warns of a table that names none of a model's items. */
  void checkAgainst(Model model, Map<String, String> names, Console console) {
    if (table.isGiven()
        && names.keySet().stream().allMatch(id -> model.ids(Side.ITEMS).indexOf(id) < 0)) {
      console.warn(
          table.get() + " names none of the model's items. Its first field must hold their ids.");
    }
  }
}
