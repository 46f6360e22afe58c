package rankfill.cli;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.PreviousModel;
import rankfill.internal.storage.Location;

/** Puts back the model that the nightly job last replaced. */
final class RollbackCommand extends Command {
  private final Flag<String> model =
      flags.path("--model MODEL", "The model folder, which MODEL.previous replaces.").required();

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Location folder = backend.storage().locate(model.get());
    boolean changed = PreviousModel.restore(folder);
    long written = ModelStore.read(folder, found -> found.metadata().timestamp());
    console.print(
        model.get()
            + (changed ? " now holds the model of " : " already held the model of ")
            + Instant.ofEpochMilli(written).truncatedTo(ChronoUnit.SECONDS)
            + ".");
  }
}
