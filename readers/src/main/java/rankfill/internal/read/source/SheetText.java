package rankfill.internal.read.source;

import java.io.Serializable;

/**
 * A workbook's sheet as comma-separated UTF-8, in which line n is row n.
 *
 * @param index its place in the workbook, from 0
 * @param margin the empty columns on its left, which were left out
 * @param unpacked the bytes of the whole workbook's XML
 */
public record SheetText(String name, int index, int margin, byte[] csv, long unpacked)
    implements Serializable {}
