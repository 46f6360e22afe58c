package rankfill.internal.read.table;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.poi.openxml4j.util.ZipSecureFile;
import org.apache.poi.ss.usermodel.Cell;
import org.apache.poi.ss.usermodel.CellStyle;
import org.apache.poi.ss.usermodel.CellType;
import org.apache.poi.ss.usermodel.CellValue;
import org.apache.poi.ss.usermodel.FormulaEvaluator;
import org.apache.poi.ss.usermodel.Row;
import org.apache.poi.ss.usermodel.Sheet;
import org.apache.poi.xssf.usermodel.XSSFCell;
import org.apache.poi.xssf.usermodel.XSSFSheet;
import org.apache.poi.xssf.usermodel.XSSFWorkbook;
import org.jspecify.annotations.Nullable;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.STCellFormulaType;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Words;
import rankfill.internal.storage.Location;

/**
 * Copies an .xlsx workbook with numbers put into some cells of one sheet. The stored result of
 * every formula that depends on them is brought up to date, since many programs never calculate.
 */
final class SheetFiller {
  /** POI holds the whole workbook as objects, which take so many times the size of its XML. */
  static final long BYTES_PER_XML_BYTE = 25;

  /**
   * A gap's place, from 0, and its fill.
   *
   * @param text the fill as text, in a field whose cells are texts such as $5; or null
   */
  record FilledCell(int row, int column, double value, @Nullable String text) {}

  private final XSSFWorkbook book;
  private final XSSFSheet sheet;
  private final FormulaEvaluator evaluator;

  /** For each column, the style of its last number, which a new cell gets too. */
  private final Map<Integer, CellStyle> styles = new HashMap<>();

  private SheetFiller(XSSFWorkbook book, int index) {
    this.book = book;
    sheet = book.getSheetAt(index);
    evaluator = book.getCreationHelper().createFormulaEvaluator();
    evaluator.setIgnoreMissingWorkbooks(true);
  }

  /** Writes the copy, and returns warnings about its formulas. */
  static List<String> copy(
      Location workbook, int sheet, List<FilledCell> cells, OutputStream target)
      throws IOException {
    // The unpacked size has been checked, so a workbook may pack as well as it likes.
    ZipSecureFile.setMinInflateRatio(0);
    ZipSecureFile.setMaxFileCount(Short.MAX_VALUE);
    try (InputStream in = workbook.open(0);
        XSSFWorkbook book = new XSSFWorkbook(in)) {
      List<String> warnings = new SheetFiller(book, sheet).fill(cells);
      book.setForceFormulaRecalculation(true);
      book.write(CloseShieldOutputStream.wrap(target));
      return warnings;
    } catch (RuntimeException e) { // The library has no one exception for what it cannot handle.
      throw new InvalidInputException(
          "Cannot copy %s (%s). Save it again from a spreadsheet program, or write the sheet as CSV."
              .formatted(workbook, Failures.rootMessage(e)),
          e);
    }
  }

  private List<String> fill(List<FilledCell> cells) {
    IdentityHashMap<XSSFCell, String> before = new IdentityHashMap<>();
    for (Sheet each : book) {
      formulas(each).forEach(cell -> before.put(cell, String.valueOf(evaluate(cell))));
    }
    learnStyles(cells);
    List<FilledCell> behindFormulas = new ArrayList<>();
    for (FilledCell gap : cells) {
      if (before.containsKey(cellAt(gap))) {
        behindFormulas.add(gap);
      } else {
        put(gap);
      }
    }
    // A formula that shows a gap only because its input was one now has a number, and stays.
    evaluator.clearAllCachedResultValues();
    behindFormulas.removeIf(
        gap -> {
          CellValue now = evaluate(cellAt(gap));
          return cellAt(gap).isPartOfArrayFormulaGroup()
              || (now != null && now.getCellType() == CellType.NUMERIC);
        });
    List<String> warnings = new ArrayList<>();
    if (!behindFormulas.isEmpty()) {
      unshareFormulas();
      behindFormulas.forEach(gap -> before.remove(cellAt(gap)));
      behindFormulas.forEach(this::put);
      warnings.add(
          "A fill replaced %s that gave no number, the first in %s."
              .formatted(
                  Words.count(behindFormulas.size(), "formula"),
                  cellAt(behindFormulas.get(0)).getReference()));
    }
    int unknown = recalculate(before);
    if (unknown > 0) {
      warnings.add(
          "Could not calculate %s. A spreadsheet program will, when it opens the workbook."
              .formatted(Words.count(unknown, "formula")));
    }
    return warnings;
  }

  private static List<XSSFCell> formulas(Sheet of) {
    List<XSSFCell> found = new ArrayList<>();
    for (Row row : of) {
      for (Cell cell : row) {
        if (((XSSFCell) cell).getCTCell().isSetF()) {
          found.add((XSSFCell) cell);
        }
      }
    }
    return found;
  }

  /** A formula's result, or null if it has a function that POI lacks. */
  private @Nullable CellValue evaluate(XSSFCell cell) {
    try {
      return evaluator.evaluate(cell);
    } catch (RuntimeException | StackOverflowError e) {
      return null;
    }
  }

  private void learnStyles(List<FilledCell> cells) {
    int[] columns = cells.stream().mapToInt(FilledCell::column).distinct().toArray();
    int last = cells.isEmpty() ? -1 : cells.get(cells.size() - 1).row();
    for (Row row : sheet) {
      for (int column : columns) {
        XSSFCell cell = (XSSFCell) row.getCell(column);
        // Below the last gap may be totals, in bold.
        if (cell != null
            && cell.getRawValue() != null
            && !cell.getCTCell().isSetF()
            && (row.getRowNum() <= last + 1 || !styles.containsKey(column))
            && cell.getCellType() == CellType.NUMERIC) {
          styles.put(column, cell.getCellStyle());
        }
      }
    }
  }

  private XSSFCell cellAt(FilledCell gap) {
    return sheet
        .getRow(gap.row())
        .getCell(gap.column(), Row.MissingCellPolicy.CREATE_NULL_AS_BLANK);
  }

  private void put(FilledCell gap) {
    XSSFCell cell = cellAt(gap);
    cell.setBlank();
    if (cell.getCTCell().getS() == 0 && styles.containsKey(gap.column())) {
      cell.setCellStyle(styles.get(gap.column()));
    }
    if (gap.text() != null) {
      cell.setCellValue(gap.text());
    } else {
      cell.setCellValue(gap.value());
    }
  }

  /** A range can share one formula that only its first cell holds. Gives each cell its own. */
  private void unshareFormulas() {
    IdentityHashMap<XSSFCell, String> texts = new IdentityHashMap<>();
    for (XSSFCell cell : formulas(sheet)) {
      if (cell.getCTCell().getF().getT() == STCellFormulaType.SHARED) {
        texts.put(cell, cell.getCellFormula());
      }
    }
    texts.forEach(
        (cell, text) -> {
          cell.getCTCell().unsetF();
          cell.getCTCell().addNewF().setStringValue(text);
        });
  }

  /**
   * Stores the results that the fills have changed. One that cannot be calculated is removed,
   * because LibreOffice would go on showing it.
   *
   * @return how many were removed
   */
  private int recalculate(IdentityHashMap<XSSFCell, String> before) {
    evaluator.clearAllCachedResultValues();
    int unknown = 0;
    for (Sheet each : book) {
      for (XSSFCell cell : formulas(each)) {
        CellValue now = evaluate(cell);
        if (now == null) {
          unknown++;
          if (cell.getCTCell().isSetV()) {
            cell.getCTCell().unsetV();
          }
        } else if (!now.toString().equals(before.get(cell))
            || cell.getRawValue() == null
            || cell.getRawValue().isEmpty()) {
          evaluator.evaluateFormulaCell(cell);
        }
      }
    }
    return unknown;
  }
}
