package rankfill.cli;

import java.io.IOException;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.AttributePaths;
import rankfill.internal.backend.Backend;

/** The flags that name the tables of the users' and the items' attributes. */
final class AttributeOptions {
  private final Flag<String> users;
  private final Flag<String> items;

  /** Declares the flags, whose help ends with what the command does with the tables. */
  AttributeOptions(Flags flags, String purpose) {
    users =
        flags.path("--user-features PATH", "A table of user ids and their attributes, " + purpose);
    items = flags.path("--item-features PATH", "The same for items.");
  }

  AttributePaths paths() {
    return new AttributePaths(users.orNull(), items.orNull());
  }

  /** Adds to a model the ids that are in these tables but not yet in the model. */
  <M extends ModelOutline> M placedIn(M model, Backend<?, M> backend) throws IOException {
    return paths().isEmpty() ? model : backend.place(model, paths());
  }
}
