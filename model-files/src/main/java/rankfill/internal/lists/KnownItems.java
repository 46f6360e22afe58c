package rankfill.internal.lists;

import static rankfill.core.internal.Checks.require;

import rankfill.core.internal.model.Extra;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ItemLists;
import rankfill.core.internal.model.ModelOutline;

/** The items that a model knows its users to have had, for lists that leave them out. */
public final class KnownItems {
  private KnownItems() {}

  /**
   * Refuses a model that holds no histories.
   *
   * @param setting what asked for them, as the user would write it
   */
  public static void check(ModelOutline model, String setting) {
    require(
        model.terms().holdsHistories(),
        "%s needs the users' histories, and this model holds none: %s. Name the items to exclude instead.",
        setting,
        model.isImplicit()
            ? "it was fitted without neighbours, or by an earlier release"
            : "only models of implicit feedback do");
  }

  /** A user's items. An unknown user has none. */
  public static int[] of(Factors users, int user) {
    ItemLists histories = users.get(Extra.LISTS);
    return histories == null ? new int[0] : histories.items(user);
  }
}
