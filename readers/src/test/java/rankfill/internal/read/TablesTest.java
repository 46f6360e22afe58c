package rankfill.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.attributes.AttributeEncoding;
import rankfill.internal.read.table.AttributeTable;
import rankfill.internal.read.table.Table;
import rankfill.internal.read.table.TableRow;
import rankfill.internal.storage.Storage;

class TablesTest {
  private static final List<String> FILMS =
      List.of("1 [\"Up\" Again, The (1990), A|B]", "2 [Zoë (1991), null]", "5 [Sol (1992), B]");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1::\"Up\" Again, The (1990)::A|B\n2::Zoë (1991)::\n5::Sol (1992)::B\n",
        "movieId,title,genres\r\n1,\"\"\"Up\"\" Again, The (1990)\",A|B\r\n2,Zoë (1991),\r\n5,Sol (1992),B\r\n",
        "Our films\n\nNr;Titel;Art\n1.0;\"\\\"Up\\\" Again, The (1990)\";A|B\n2.0;Zoë (1991)\n;;\n5.0;Sol (1992);B\n",
        "\titem_id\ttitle\tgenres\n0\t1\t\"Up\" Again, The (1990)\tA|B\n1\t2\tZoë (1991)\t\n2\t5\tSol (1992)\tB\n",
        "\"item\"\t\"title\"\t\"genres\"\n\"1\"\t1\t\"Up\" Again, The (1990)\tA|B\n\"2\"\t2\tZoë (1991)\t\n\"3\"\t5\tSol (1992)\tB\n"
      })
  void everySpellingGivesTheSameRows(String text) throws IOException {
    Path file =
        Files.write(
            folder.resolve("films"),
            Texts.pack("gzip", text.getBytes(StandardCharsets.ISO_8859_1)));
    Table table = read(file, false);
    assertThat(rows(table)).isEqualTo(FILMS);
    assertThat(table.labels(table.labelField(null))).containsEntry("2", "Zoë (1991)").hasSize(3);
  }

  @Test
  void aSheetIsATableToo() throws IOException {
    String films = Workbooks.sheet("id|name|tags\n1|Sol|A\n2|Luna");
    Path book = Workbooks.write(folder.resolve("b.xlsx"), Workbooks.sheet("x|y"), films);
    assertThat(rows(read(book + "#S2", false))).containsExactly("1 [Sol, A]", "2 [Luna, null]");
  }

  @Test
  void labelsComeFromTheFieldThatIsNamedSo() throws IOException {
    assertThat(
            read(write("sku,price,product name\nA1,3,Pen\nA1,3,Biro\nB2,4,Ink\n"), false).labels(1))
        .isEqualTo(Map.of("A1", "Pen", "B2", "Ink"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "7/3/7#7/3",
        "userId/7/3#7/3",
        "7#7",
        "Our best/user/Al/Bo#Al/Bo",
        "Al,/Bo,#Al/Bo",
        "Ann Lee/Bo Ek#Ann Lee/Bo Ek",
        "\"Lee, Ann\"/\"Ek, Bo\"#Lee, Ann/Ek, Bo",
        "item,user,rating/1,7,2/1,3,4/2,7,5#7/3",
        ",0/0,7/1,3#7/3"
      })
  void aListOfIdsHasEachOnce(String lines, String ids) throws IOException {
    Table table = read(write(lines.replace('/', '\n')), true);
    assertThat(table.rows().stream().map(row -> row.id().toString()).distinct())
        .containsExactly(ids.split("/"));
    assertThat(table.ids().size()).isEqualTo(ids.split("/").length);
  }

  @Test
  void badTablesNameTheirCause() throws IOException {
    assertThatThrownBy(() -> read(write("id,a\n1,x\n2,y,z\n3,x\n"), false))
        .hasMessageContaining("line 3");
    assertThatThrownBy(() -> read(write("1\n2\n"), false)).hasMessageContaining("only one column");
    assertThatThrownBy(() -> read(write("1,2,3\n"), true))
        .hasMessageContaining("one id on each line");
    assertThatThrownBy(() -> attributes("id,genre\n1,a\n1,b\n"))
        .hasMessageContaining("two different rows for the id 1");
  }

  @Test
  void theLabelsAreTheItemsOwnNames() throws IOException {
    Table table =
        read(write("sku,maker_name,original_title,product_name\na,X,p,Pen\nb,X,q,Ink\n"), false);
    assertThat(table.labelField(null)).isEqualTo(2);
    assertThat(table.labelField("Maker_Name")).isZero();
    assertThat(table.labelField("3")).isOne();
    assertThatThrownBy(() -> table.labelField("x")).hasMessageContaining("product_name");
    assertThat(read(write("sku,maker_name,shelf_name\na,X,Pen\nb,X,Ink\n"), false).labelField(null))
        .isOne();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,size,tag\n1,5,a|b\n2,6,a|c\n3,7,b\nTotal,18,\n",
        "id,size,tag\n,cm,\n1,5,a|b\n2,6,a|c\n3,7,b\n",
        "id,value,feature,tag\n1,5,Size,a\n1,5,size,b\n2,6,size,a\n2,,size,c\n3,7,size,b\n",
        "size,item_id,tag\n5,1,a|b\n6,2,a|c\n7,3,b\nTotal,,\n",
        "id,size,tag\n1,5,b\n2,6,a\n1,5,a\n2,6,c\n3,7,b\n",
        "id,key,value\n1,tag,a\n1,tag,b\n1,size,5\n2,size,6\n2,tag,c\n2,tag,a\n3,size,7\n3,tag,b\n"
      })
  void attributesComeInSeveralShapes(String text) throws IOException {
    AttributeTable table = attributes(text);
    assertThat(table.fieldNames()).containsExactly("size", "tag");
    assertThat(table.ids().get(2)).hasToString("3");
    assertThat(table.rows())
        .extracting(row -> String.join(" ", row))
        .containsExactly("5 a|b", "6 a|c", "7 b");
  }

  @Test
  void anIdCalledTotalStaysAboveOthersAndTwoPricesAreRefused() throws IOException {
    assertThat(attributes("id,land\nTotal,fr\nShell,uk\n").rows()).hasSize(2);
    assertThatThrownBy(() -> attributes("id,price\n1,2\n1,3\n2,4\n2,5\n"))
        .hasMessageContaining("two different rows");
  }

  @Test
  void aLaterTableIsMatchedToTheFitsFieldsByName() throws IOException {
    AttributeTable fitted =
        attributes("id,age,job,note\n1,20.5,cook,\n2,30.5,cook,\n3,40.5,vet,\n");
    AttributeEncoding encoding = AttributeEncoding.learn(fitted.fieldNames(), fitted.rows());
    assertThat(attributes("id,Job,extra,age\n9,vet,x,33\n").alignedTo(encoding).rows().get(0))
        .containsExactly("33", "vet", null);
    assertThat(attributes("9,33,vet,z\n").alignedTo(encoding).rows().get(0))
        .containsExactly("33", "vet", "z");
    assertThatThrownBy(() -> attributes("id,job\n9,vet\n").alignedTo(encoding))
        .hasMessageContaining("\"age\"");
  }

  private AttributeTable attributes(String text) throws IOException {
    return AttributeTable.of(read(write(text), false));
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("table.txt"), text);
  }

  private static Table read(Object path, boolean list) {
    return Table.read(Table.files(Storage.LOCAL, path.toString()), list).orElseThrow();
  }

  private static List<String> rows(Table table) {
    return table.rows().stream()
        .map((TableRow row) -> row.id() + " " + Arrays.toString(row.cells()))
        .toList();
  }
}
