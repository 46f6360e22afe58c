package rankfill.internal.metrics;

import java.io.Serializable;
import rankfill.core.internal.ranking.RankingSums;

/** The sums over the test entries of a group of users, for a model and its own two baselines. */
final class GroupSums implements Serializable {
  private static final long serialVersionUID = 1L;

  final ErrorSums errors = new ErrorSums();
  final ErrorSums meanErrors = new ErrorSums();
  final RankingSums lists;
  final RankingSums popularLists;
  long entries;

  GroupSums(int top) {
    lists = new RankingSums(top);
    popularLists = new RankingSums(top);
  }

  void merge(GroupSums other) {
    entries += other.entries;
    errors.merge(other.errors);
    meanErrors.merge(other.meanErrors);
    lists.merge(other.lists);
    popularLists.merge(other.popularLists);
  }
}
