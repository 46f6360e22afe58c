# Databricks notebook source
# MAGIC %pip install ./target/rankfill-1.0.0-py3-none-any.whl

# COMMAND ----------

# MAGIC %md
# MAGIC # Explore ratings with Rankfill
# MAGIC The bundle in this folder builds the wheel and puts it beside this notebook. Without the
# MAGIC bundle, run `pip wheel --no-deps .` in Rankfill's checkout, upload the wheel to a volume,
# MAGIC and put its path in the cell above.
# MAGIC
# MAGIC On dedicated compute the fit runs on the cluster. On standard and serverless compute it
# MAGIC runs beside the notebook, which needs Java there. See Rankfill's `docs/python.md`.

# COMMAND ----------

from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.sql import SparkSession

from rankfill.ml import MatrixCompletion

spark = SparkSession.builder.getOrCreate()
show = globals().get("display", lambda table: table.show(10, truncate=False))

# COMMAND ----------

# MAGIC %md
# MAGIC Made-up ratings of rank 2, with offsets and noise. For your own, write
# MAGIC `spark.table("NAME")` here and name its columns below.

# COMMAND ----------

ratings = spark.sql(
    """
    SELECT u.id AS user, i.id AS item,
           3 + sin(u.id) * cos(3 * i.id) + cos(2 * u.id) * sin(i.id) + sin(5 * i.id) / 2
             + hash(u.id, i.id) / 4e9 AS rating
    FROM range(1000) u, range(300) i
    WHERE pmod(hash(i.id, u.id), 5) = 0
    """
)
training, test = ratings.randomSplit([0.9, 0.1], seed=1)

# COMMAND ----------

model = MatrixCompletion(userCol="user", itemCol="item", ratingCol="rating").fit(training)
print(f"Rank {model.rank} after {model.summary.totalIterations} iterations")
show(model.summary.history)
show(model.summary.singularValues)

# COMMAND ----------

predictions = model.setStdDevCol("stddev").transform(test)
print(f"Test RMSE {RegressionEvaluator(labelCol='rating').evaluate(predictions):.3f}")
show(predictions)

# COMMAND ----------

show(model.recommendForAllUsers(3, exclude=ratings))
show(model.similarItems(3))

# COMMAND ----------

# MAGIC %md The fit's report: why this rank, the fit's course, and any warnings.

# COMMAND ----------

if "displayHTML" in globals():
    globals()["displayHTML"](model.summary.html)
