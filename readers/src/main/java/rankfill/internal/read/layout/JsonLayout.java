package rankfill.internal.read.layout;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.option.Role;
import rankfill.internal.read.source.Excerpt;
import rankfill.internal.read.text.BadRow;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.IdSpelling;
import rankfill.internal.read.text.Lines;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample;

/**
 * JSON Lines: one object to a line. An id may be a number or a string; an absent value is empty.
 */
record JsonLayout(List<String> keys, EntryRule rule, long preamble) implements TextLayout {
  private static final String PANDAS =
      ", as pandas writes with to_json(orient='records', lines=True)";
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

  static JsonLayout detect(Sample sample, ReadOptions options) {
    options.allowOnly("JSON Lines", "--encoding --skip-rows " + ReadOptions.FIELD_FLAGS);
    List<JsonNode> objects = new ArrayList<>();
    Set<String> found = new LinkedHashSet<>();
    for (Sample.Row line : sample.lines()) {
      try {
        objects.add(object(line.text()));
        objects.get(objects.size() - 1).fieldNames().forEachRemaining(found::add);
      } catch (BadRow bad) {
        require(
            Detection.isRemark(line.cell(0))
                || (options.skipBadRows && !line.cell(0).startsWith("[")),
            "%s",
            BadRow.describe(sample.source, line.line(), bad.getMessage(), line.text()));
      }
    }
    require(
        objects.size() != 1
            || !objects.get(0).path(found.stream().findFirst().orElse("")).isContainerNode(),
        "%s is one JSON document. JSON Lines has an entry on each line%s.",
        sample.source,
        PANDAS);
    List<String> keys = List.copyOf(found);
    // An object's keys have no order, so only their names can give them roles.
    require(
        FieldNames.recognised(keys, options)
                + keys.stream().filter(FieldNames::namesItemList).count()
            >= 2,
        "Cannot tell the user and item among the keys %s of %s. Name them with --user-col and --item-col.",
        Excerpt.of(String.join(", ", keys)),
        sample.source);
    IntFunction<FieldProfile> profiles =
        key ->
            new FieldProfile(
                objects.stream().map(o -> text(o.path(keys.get(key)))).toList(), options);
    Roles roles =
        RoleChoice.of(new SampledFields(sample.source, keys, keys.size(), profiles), options);
    return new JsonLayout(
        keys,
        new EntryRule(roles, Numbers.of(options, List.of()), options),
        requireNonNullElse(options.skipRows, 0));
  }

  private static String text(JsonNode value) {
    return value.isContainerNode() ? value.toString() : value.asText();
  }

  private static JsonNode object(String line) {
    try {
      JsonNode node = MAPPER.readTree(line);
      if (node.isObject()) {
        return node;
      }
    } catch (JsonProcessingException e) {
      throw new BadRow(
          "the line is not one whole JSON object with distinct keys, as JSON Lines needs"
              + (line.startsWith("[") ? " on each line" + PANDAS : ""));
    }
    throw new BadRow("the line is not a JSON object; JSON Lines has one on each line" + PANDAS);
  }

  @Override
  public Parser parser(Lines lines) {
    return sink -> {
      if (lines.first() != '{' && Detection.isRemark(lines.text().strip())) {
        return false;
      }
      rule.read(new Members(object(lines.text()), keys), sink);
      return true;
    };
  }

  private record Members(JsonNode object, List<String> keys) implements EntryRule.RowCells {
    @Override
    public @Nullable Object id(int key) {
      JsonNode id = object.path(keys.get(key));
      if (id.isFloatingPointNumber()
          && id.asDouble() == Math.rint(id.asDouble())
          && Math.abs(id.asDouble()) < 1e15) {
        return id.asLong();
      }
      if (id.isNull() || id.isMissingNode()) {
        return null;
      }
      if (id.isTextual() || id.isIntegralNumber()) {
        return IdSpelling.AS_WRITTEN.id(id.asText());
      }
      throw new BadRow(Excerpt.of(keys.get(key)) + " is not a string or a whole number");
    }

    @Override
    public double number(int key, Numbers rules) {
      return rules.value(get(key));
    }

    @Override
    public @Nullable Object get(int key) {
      return typed(object.path(keys.get(key)));
    }

    private static @Nullable Object typed(JsonNode value) {
      if (value.isArray()) {
        List<@Nullable Object> elements = new ArrayList<>();
        value.forEach(
            element -> elements.add(element.isContainerNode() ? element : typed(element)));
        return elements;
      }
      return value.isNull() || value.isMissingNode()
          ? null
          : value.isNumber() ? value.numberValue() : text(value);
    }
  }

  @Override
  public boolean hasValues() {
    return rule.roles.has(Role.RATING);
  }

  @Override
  public Advice advice() {
    return rule.roles.advice;
  }

  @Override
  public String describe() {
    return "JSON Lines; " + rule.roles.describe(keys);
  }
}
