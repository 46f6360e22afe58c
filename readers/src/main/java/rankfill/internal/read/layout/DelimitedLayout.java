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
import rankfill.internal.read.option.Role;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Fields;
import rankfill.internal.read.text.FormulaGuard;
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
    Advice advice)
    implements TextLayout {
  static DelimitedLayout detect(Grid grid, ReadOptions options) {
    options.allowOnly(
        "delimited triples",
        "--delimiter --encoding --header --skip-rows --comments " + ReadOptions.FIELD_FLAGS);
    DelimitedHeader top = new DelimitedHeader(grid, options);
    Heading heading = top.heading;
    long preamble = top.preamble();
    List<String> names = top.present ? heading.names() : null;
    int width = names == null ? grid.width() : names.size();
    List<Sample.Row> data = new ArrayList<>();
    for (Sample.Row row : grid.below(preamble)) {
      // Bad rows, totals, and the headers of files that were joined would spoil the evidence.
      if (row.cells().size() >= Math.min(width, grid.width())
          && !row.cells().equals(names)
          && !FieldNames.namesTotal(row.cell(0))) {
        data.add(row);
      }
    }
    IntFunction<FieldProfile> profiles = FieldProfile.lazily(data, options);
    Roles roles = RoleChoice.of(new SampledFields(grid.source(), names, width, profiles), options);
    if (!heading.named && options.userCol == null && options.itemCol == null) {
      refuseFractionalIds(grid, data, roles.field(Role.USER), profiles);
      refuseFractionalIds(grid, data, roles.field(Role.ITEM), profiles);
    }
    List<String> values = new ArrayList<>();
    for (int field : new int[] {roles.field(Role.RATING), roles.field(Role.WEIGHT)}) {
      values.addAll(field == Roles.NONE ? List.of() : profiles.apply(field).cells());
    }
    Numbers numbers = Numbers.of(options, values, grid.delimiter());
    roles.advice.warnings().addAll(0, top.doubts);
    String words =
        grid.separation()
            + (!roles.has(Role.RATING) ? "pairs; " : "triples; ")
            + (names == null ? "no header" : "a header")
            + (heading.titles > 0 ? " below " + Words.count(heading.titles, "title row") : "")
            + "; "
            + roles.describe(names)
            + (numbers.commaIsDecimal() ? "; decimal commas" : "");
    boolean own = FormulaGuard.isOwnHeader(names);
    return new DelimitedLayout(
        grid.delimiter(),
        width,
        names,
        new EntryRule(roles, numbers, options),
        own ? IdSpelling.GUARDED : profiles.apply(roles.field(Role.USER)).spelling(),
        own ? IdSpelling.GUARDED : profiles.apply(roles.field(Role.ITEM)).spelling(),
        options.comments,
        preamble,
        words,
        roles.advice);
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
    EntryRule.RowCells cells =
        new EntryRule.RowCells() {
          @Override
          public @Nullable Object id(int field) {
            return fields.id(field, field == roles.field(Role.USER) ? users : items);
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
      public boolean parse(EntrySink sink) {
        if (isComment(lines, delimiter, width, comments) || lines.isDecoration()) {
          return false;
        }
        fields.split();
        int used = fields.used();
        if (used == 0) {
          return false;
        }
        if (isTotal(fields)) {
          sink.total();
          return false;
        }
        if (fields.count() < needed || used > width) {
          throw BadRow.ofWidth(
              fields.count(),
              width,
              used > width && delimiter.equals(",") ? " (a decimal comma needs quotes)" : "");
        }
        if (header != null
            && fields.is(roles.field(Role.USER), header.get(roles.field(Role.USER)))
            && fields.is(roles.field(Role.ITEM), header.get(roles.field(Role.ITEM)))) {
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

  /** A row that starts with "Total" is no entry if it lacks an id, or the other ids are numbers. */
  private boolean isTotal(Fields fields) {
    int first = 0;
    while (fields.isEmpty(first)) {
      first++;
    }
    // The first letter spares most rows a closer look.
    if ("TtGgSsA".indexOf(fields.bytes()[fields.from(first)]) < 0
        || !FieldNames.namesTotal(fields.text(first))) {
      return false;
    }
    for (Role role : List.of(Role.USER, Role.ITEM)) {
      int field = rule.roles.field(role);
      boolean numbered = (role == Role.USER ? users : items) != IdSpelling.AS_WRITTEN;
      if (field >= fields.count()
          || fields.isEmpty(field)
          || (field == first ? numbered : FieldNames.namesTotal(fields.text(field)))) {
        return true;
      }
    }
    return false;
  }

  private @Nullable PlainLines plainLines(Lines lines) {
    Roles roles = rule.roles;
    if (users == IdSpelling.AS_WRITTEN
        || items == IdSpelling.AS_WRITTEN
        || roles.has(Role.EVENT)
        || roles.hasLists()
        || !PlainLines.takes(delimiter, rule.values)) {
      return null;
    }
    @Nullable Role[] held = new Role[width];
    boolean[] floats = new boolean[width];
    for (int field = 0; field < width; field++) {
      held[field] = roles.of(field);
      floats[field] = (held[field] == Role.USER ? users : items) == IdSpelling.FLOATS;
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
    return rule.roles.has(Role.RATING);
  }

  @Override
  public String kind() {
    return "triples in " + width + " columns";
  }
}
