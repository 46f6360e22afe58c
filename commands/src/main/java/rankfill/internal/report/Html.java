package rankfill.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A piece of markup that is safe to put into the page. Text and numbers become markup only through
 * this class, which escapes and formats them, so a user's ids can never act as HTML.
 */
record Html(String markup) {
  static final Html NONE = new Html("");

  /** The parts, one after the other: markup, text, numbers, lists of these, or null for a dash. */
  static Html of(@Nullable Object... parts) {
    StringBuilder markup = new StringBuilder();
    for (Object part : parts) {
      append(part, markup);
    }
    return new Html(markup.toString());
  }

  /** An element. {@code start} is its name, with any attributes, and is never a user's text. */
  static Html tag(String start, @Nullable Object... content) {
    int space = start.indexOf(' ');
    String name = space < 0 ? start : start.substring(0, space);
    return new Html("<" + start + ">" + of(content).markup + "</" + name + ">");
  }

  static Html card(String title, @Nullable Object... content) {
    return tag("section", tag("h3", title), of(content));
  }

  static Html note(@Nullable Object... content) {
    return tag("p class=\"note\"", content);
  }

  /** The place in which report.js draws the chart of this name. */
  static Html chart(String id) {
    return tag("div class=\"chart\" id=\"" + id + "\"");
  }

  /** A bar whose length is a share from 0 to 1. */
  static Html bar(double share) {
    long percent = Math.round(100 * Math.max(0, Math.min(1, share)));
    return tag("span class=\"bar\"", tag("i style=\"width:" + percent + "%\""));
  }

  /** A table row whose first cell names it. */
  static Html row(Object name, @Nullable Object... cells) {
    return tag("tr", tag("th", name), each("td", cells));
  }

  /** Names with their values. */
  static Html facts(List<Html> rows) {
    return tag("table class=\"facts\"", rows);
  }

  /** Rows of figures under a header. */
  static Html grid(List<Html> rows, Object... header) {
    return tag("table class=\"grid\"", tag("thead", tag("tr", each("th", header))), rows);
  }

  static List<Html> each(String start, @Nullable Object... contents) {
    List<Html> elements = new ArrayList<>();
    for (Object content : contents) {
      elements.add(tag(start, content));
    }
    return elements;
  }

  /** A figure from 0 to 1, always with four decimals, so that a column of them lines up. */
  static Html share(double figure) {
    return of(String.format(Locale.ROOT, "%.4f", figure));
  }

  /** A moment in ISO 8601, as people write it. */
  static Html moment(String iso) {
    return of(iso.replaceFirst("T(\\d\\d:\\d\\d).*", " at $1 UTC"));
  }

  static Html percent(double share) {
    return of(rounded(100 * share, 3), "%");
  }

  private static void append(@Nullable Object part, StringBuilder markup) {
    if (part instanceof Html html) {
      markup.append(html.markup);
    } else if (part instanceof List<?> list) {
      for (Object element : list) {
        append(element, markup);
      }
    } else if (part instanceof Double number) {
      markup.append(rounded(number, 4));
    } else if (part instanceof Number whole) {
      markup.append(String.format(Locale.ROOT, "%,d", whole.longValue()));
    } else {
      markup.append(part == null ? "–" : escape(part.toString()));
    }
  }

  private static String rounded(double value, int digits) {
    boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7);
    return plain
        ? new BigDecimal(value, new MathContext(digits)).stripTrailingZeros().toPlainString()
        : String.format(Locale.ROOT, "%.3e", value);
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }
}
