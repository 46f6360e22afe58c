package rankfill.internal.measurements;

import org.jspecify.annotations.Nullable;

/**
 * Where the two tables of measurements lie.
 *
 * @param terms has a row for each term: measurement, row, column, coefficient
 * @param values has a row for each measurement: measurement, value
 * @param valueField the value's field, by name or by number from 1; null to find it
 * @param weightField the same for the weight; null if all measurements weigh the same
 */
public record MeasurementPaths(
    String terms, String values, @Nullable String valueField, @Nullable String weightField) {}
