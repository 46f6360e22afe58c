"""Filters, candidates, reasons, updates and vectors, through the wrapper."""


def listed(frame):
    return {row[0]: [entry.item for entry in row[1]] for row in frame.collect()}


def test_lists_for_a_shop(ml, spark):
    clicks = spark.sql(
        """SELECT u.id AS user, i.id AS item FROM range(60) u, range(30) i
           WHERE u.id % 3 = i.id % 3 AND pmod(hash(u.id, i.id), 10) < 6"""
    )
    model = ml.MatrixCompletion(implicitPrefs=True, maxRank=3, excludeKnown=True).fit(clicks)
    stock = spark.range(0, 30, 2).toDF("item")
    full = listed(model.recommendForAllUsers(30))
    in_stock = {user: [item for item in items if item % 2 == 0] for user, items in full.items()}

    assert listed(model.recommendForAllUsers(30, items=stock)) == in_stock
    ranked = model.setExplain(True).rankCandidates(stock.selectExpr("7 AS user", "item"), 2).first()
    assert [entry.item for entry in ranked.recommendations] == in_stock[7][:2]
    assert ranked.recommendations[0].reason == "taste"
    assert ranked.recommendations[0].because % 3 == 1

    basket = spark.createDataFrame([("b", 1), ("b", 4)], "user string, item long")
    assert {item % 6 for item in listed(model.similarToBaskets(basket, 3, stock))["b"]} == {4}
    fresh = spark.createDataFrame([(1, 99), (4, 99)], "user long, item long")
    assert model.update(fresh).vectors("items").count() == 31
