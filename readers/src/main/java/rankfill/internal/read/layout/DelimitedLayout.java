package rankfill.internal.read.layout;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.Grid;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.PlainLines;
import rankfill.internal.read.text.Sample;

/**
 * One entry to a line, in delimited fields.
 *
 * @param width the fields that a row has
 * @param header the fields' names, or null
 * @param comments whether lines that start with # are comments; null if the user has not said
 */
record DelimitedLayout(
    String delimiter,
    int width,
    @Nullable List<String> header,
    EntryRule rule,
    IdSpelling users,
    IdSpelling items,
    @Nullable Boolean comments,
    long preamble,
    String describe,
    List<String> doubts)
    implements Layout {
  static DelimitedLayout detect(Grid grid, ReadOptions options) {
    options.allowFieldsAnd(
        "delimited triples", "--delimiter", "--encoding", "--header", "--skip-rows", "--comments");
    DelimitedHeader top = DelimitedHeader.of(grid, options);
    List<String> names = top.names();
    int width = names == null ? grid.width() : names.size();
    List<Sample.Row> data = new ArrayList<>();
    for (Sample.Row row : grid.below(top.preamble())) {
      // Bad rows, and the headers of files that were joined, would spoil the evidence.
      if (row.cells().size() >= Math.min(width, grid.width()) && !row.cells().equals(names)) {
        data.add(row);
      }
    }
    IntFunction<FieldProfile> profiles = FieldProfile.lazily(data, options);
    Roles roles = RoleChoice.of(grid.source(), names, width, profiles, options);
    if (!top.usual() && options.userCol == null && options.itemCol == null) {
      refuseFractionalIds(grid, data, roles.user(), profiles);
      refuseFractionalIds(grid, data, roles.item(), profiles);
    }
    List<String> values = new ArrayList<>();
    for (int field : new int[] {roles.rating(), roles.weight()}) {
      values.addAll(field == Roles.NONE ? List.of() : profiles.apply(field).cells());
    }
    Numbers numbers = Numbers.of(options, values, grid.delimiter());
    List<String> doubts = new ArrayList<>(top.doubts());
    doubts.addAll(roles.doubts());
    String words =
        grid.separation()
            + (roles.rating() == Roles.NONE ? "pairs; " : "triples; ")
            + (names == null ? "no header" : "a header")
            + (top.titles() > 0 ? " below " + Words.count(top.titles(), "title row") : "")
            + "; "
            + roles.describe(names)
            + (numbers.commaIsDecimal() ? "; decimal commas" : "");
    return new DelimitedLayout(
        grid.delimiter(),
        width,
        names,
        new EntryRule(roles, numbers, options),
        profiles.apply(roles.user()).spelling(),
        profiles.apply(roles.item()).spelling(),
        options.comments,
        top.preamble(),
        words,
        doubts);
  }

  /** Fractions among ids taken by position mean that the fields are not what they seem. */
  private static void refuseFractionalIds(
      Grid grid, List<Sample.Row> data, int field, IntFunction<FieldProfile> profiles) {
    for (Sample.Row row : profiles.apply(field).hasFractions() ? data : List.<Sample.Row>of()) {
      require(
          !row.cell(field).matches("-?\\d*[.,]\\d+([eE][+-]?\\d+)?")
              || Numbers.roughly(row.cell(field)) % 1 == 0,
          "%s, line %d: column %d holds %s, which does not look like an id. Name the columns with --user-col, --item-col and --rating-col, or give --format wide for a matrix.",
          grid.source(),
          row.line(),
          field + 1,
          row.cell(field));
    }
  }

  @Override
  public Parser parser(Lines lines) {
    Fields fields = new Fields(lines, delimiter, width);
    Roles roles = rule.roles;
    // With a header, fields after the last one needed may be left off.
    int needed = header == null ? width : Arrays.stream(roles.used()).max().orElse(0) + 1;
    EntryRule.Cells cells =
        new EntryRule.Cells() {
          @Override
          public @Nullable Object id(int field) {
            return fields.id(field, field == roles.user() ? users : items);
          }

          @Override
          public double number(int field, Numbers rules) {
            return rules.value(fields, field);
          }

          @Override
          public Object get(int field) {
            return fields.text(field);
          }
        };
    return new Parser() {
      @Override
      public boolean parse(Sink sink) {
        if (isComment(lines, delimiter, width, comments) || lines.isDecoration()) {
          return false;
        }
        fields.split();
        int used = fields.used();
        if (used == 0) {
          return false;
        }
        if (fields.count() < needed || used > width) {
          throw BadRow.ofWidth(
              fields.count(),
              width,
              used > width && delimiter.equals(",") ? " (a decimal comma needs quotes)" : "");
        }
        if (header != null
            && fields.is(roles.user(), header.get(roles.user()))
            && fields.is(roles.item(), header.get(roles.item()))) {
          return false; // The header again, where files were joined.
        }
        rule.read(cells, sink);
        return true;
      }

      @Override
      public @Nullable PlainLines plain() {
        return plainLines(lines);
      }
    };
  }

  private @Nullable PlainLines plainLines(Lines lines) {
    Roles roles = rule.roles;
    if (users == IdSpelling.AS_WRITTEN
        || items == IdSpelling.AS_WRITTEN
        || roles.event() != Roles.NONE
        || !PlainLines.takes(delimiter, rule.values)) {
      return null;
    }
    PlainLines.Role[] held = new PlainLines.Role[width];
    boolean[] floats = new boolean[width];
    for (int field = 0; field < width; field++) {
      held[field] =
          field == roles.user()
              ? PlainLines.Role.USER
              : field == roles.item()
                  ? PlainLines.Role.ITEM
                  : field == roles.rating()
                      ? PlainLines.Role.VALUE
                      : field == roles.weight()
                          ? PlainLines.Role.WEIGHT
                          : field == roles.time() ? PlainLines.Role.TIME : PlainLines.Role.OTHER;
      floats[field] = (field == roles.user() ? users : items) == IdSpelling.FLOATS;
    }
    return new PlainLines(lines, delimiter, held, floats, rule.values.missingNumber());
  }

  /** Whether the current line is a comment. One that could as well be data is refused. */
  static boolean isComment(Lines lines, String delimiter, int width, @Nullable Boolean comments) {
    if (lines.first() != '#' || Boolean.FALSE.equals(comments)) {
      return false;
    }
    String text = lines.text().strip();
    String[] cells =
        text.split(delimiter.equals(Fields.BLANKS) ? "\\s+" : Pattern.quote(delimiter), -1);
    if (comments == null
        && !text.startsWith("# ")
        && cells.length == width
        && (width == 2
            || Arrays.stream(cells).anyMatch(cell -> Numbers.looksNumeric(cell.strip())))) {
      throw new BadRow(
          "this could be a comment, or data whose id starts with #; settle it with --comments yes or --comments no",
          false);
    }
    return true;
  }

  @Override
  public boolean hasValues() {
    return rule.roles.rating() != Roles.NONE;
  }

  @Override
  public List<String> notes() {
    return rule.roles.notes();
  }

  @Override
  public String kind() {
    return "triples in " + width + " columns";
  }
}
