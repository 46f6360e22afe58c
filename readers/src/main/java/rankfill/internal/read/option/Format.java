package rankfill.internal.read.option;

import java.util.Arrays;
import java.util.Locale;
import rankfill.core.InvalidInputException;

/** The kinds of input. */
public enum Format {
  DELIMITED("delimited", "csv", "tsv", "triples", "movielens"),
  WIDE("wide", "matrix"),
  MATRIX_MARKET("mtx", "matrix-market"),
  NETFLIX("netflix"),
  LISTS("lists", "adjacency"),
  BASKETS("baskets", "transactions"),
  JSON_LINES("jsonl", "json"),
  PARQUET("parquet"),
  ORC("orc"),
  DELTA("delta");

  private final String names;

  Format(String... names) {
    this.names = String.join(" ", names);
  }

  public static Format named(String name) {
    return Arrays.stream(values())
        .filter(
            format ->
                Arrays.asList(format.names.split(" ")).contains(name.toLowerCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "There is no format "
                        + name
                        + "; use delimited, wide, mtx, netflix, lists, baskets, jsonl, parquet, orc or delta."));
  }
}
