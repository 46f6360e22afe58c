package rankfill.cli;

import java.io.IOException;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.Output;
import rankfill.internal.rows.ExportedVectors;

/** Writes the users' or the items' vectors, for a vector index. */
final class ExportCommand extends Command {
  private final Flag<String> model = flags.path("--model MODEL", "The model folder.").required();
  private final Flag<Side> side =
      flags.add("--side users|items", Side.class, "Whose vectors to write.").required();
  private final OutputOptions output = new OutputOptions(flags);

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Output target = output.open(backend);
    M loaded = backend.load(model.get()).model();
    boolean text = target.kind() == Output.Kind.FILE || target.kind() == Output.Kind.CSV_PARTS;
    ExportedVectors vectors = ExportedVectors.of(loaded, side.get(), text);
    backend.export(loaded, vectors, target);
    console.note(
        "Wrote "
            + Words.count(loaded.count(side.get()), "vector")
            + " of "
            + Words.count(vectors.length(), "number")
            + ". Compare users with items by the dot product, and not by cosine or distance.");
    ExportedVectors.shortfall(loaded).ifPresent(console::note);
  }
}
