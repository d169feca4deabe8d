using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.Reading;

/// <summary>
/// One run of a LINQ query. The driver only translates: it is given a <see cref="StandInCollection"/>, and the pipeline that it sends
/// there is read through the store like any other.
/// </summary>
internal sealed class LinqRun : System.Linq.Expressions.ExpressionVisitor
{
    private readonly EntityStore _origin, _store;
    private readonly Expression _translated;

    // The stores of Concat and Union, under names that no collection can have.
    private readonly Dictionary<string, EntityStore> _unions = [];
    private IMongoQueryProvider? _driver;
    private bool _isOnlyDescribed;

    public LinqRun(EntityStore origin, Expression expression, CancellationToken token)
    {
        (_origin, _store) = (origin, origin.Later(token));
        _translated = Visit(LambdaAdapter.Adapt(expression, _store.Call.Mapping));
    }

    public BsonDocument[]? SentStages { get; private set; }

    private IMongoQueryProvider Driver => _driver ?? throw new InvalidOperationException("The query does not start at AsQueryable().");

    public async Task<TResult> ExecuteAsync<TResult>()
    {
        var result = await Driver.ExecuteAsync<TResult>(_translated, _store.Call.Token).ConfigureAwait(false);

        // With no rows the server makes no group, and the driver gives null for a sum that C# makes zero.
        var isSum = _translated is MethodCallExpression { Method.Name: nameof(Queryable.Sum) or nameof(MongoQueryable.SumAsync) };
        return isSum && result is null && Nullable.GetUnderlyingType(typeof(TResult)) is { } number
            ? (TResult)Activator.CreateInstance(number)!
            : result;
    }

    public Task<IAsyncCursor<T>> OpenAsync<T>() =>
        ((IAsyncCursorSource<T>)Driver.CreateQuery<T>(_translated)).ToCursorAsync(_store.Call.Token);

    public string Describe<T>()
    {
        _isOnlyDescribed = true;
        try
        {
            Blocking.Run(OpenAsync<T>);
        }
        catch (ExpressionNotSupportedException error)
        {
            return error.ToString();
        }

        var stages = string.Join(", ", SentStages!.Select(stage => stage.ToJson()));
        return $"{_store.Call.Scope.Database.DatabaseNamespace}.{_store.CollectionName}.Aggregate([{stages}])";
    }

    /// <summary>Is called by the stand-in with what the driver has made of the query.</summary>
    public async Task<IAsyncCursor<T>> AggregateAsync<T>(PipelineDefinition<BsonDocument, T> pipeline)
    {
        var rendered = pipeline.Render(new(BsonDocumentSerializer.Instance, BsonSerializer.SerializerRegistry));
        var query = _store.Rewrite(QueryOf(rendered.Documents));
        SentStages = [.. _store.AsSent(query).ToPipeline()];
        var rows = Rows.OfPipeline(rendered.OutputSerializer, _store);
        var batches = _isOnlyDescribed ? AsyncEnumerable.Empty<List<T>>() : _store.FindBatches(query, rows);
        return await BatchCursor<T>.OpenAsync(batches, _store.Call.Runner).ConfigureAwait(false);
    }

    protected override Expression VisitExtension(Expression node)
    {
        if (node is not StoreExpression root)
        {
            return base.VisitExtension(node);
        }

        var isFirst = _driver is null;
        var store = root.Origin == _origin ? _store : root.Origin.Later(_store.Call.Token);
        var name = isFirst ? store.CollectionName : $"$union{_unions.Count}";
        var source = root.ForDriver(StandInCollection.Create(this, store, name), store);
        _driver ??= (IMongoQueryProvider)source.Provider;
        if (!isFirst)
        {
            _unions[name] = store;
        }

        return source.Expression;
    }

    // The driver joins only a bare collection, which would have neither the mapping nor the query filters.
    protected override Expression VisitMethodCall(MethodCallExpression node) =>
        node is { Method.Name: "Join" or "GroupJoin" or "LeftJoin", Arguments: [_, var inner, ..] } && StartsAtStore(inner)
            ? throw new ExpressionNotSupportedException(
                node, because: "a repository's query cannot be joined. Use a reference, or an aggregation with $lookup")
            : base.VisitMethodCall(node);

    private static bool StartsAtStore(Expression query) =>
        query is StoreExpression || (query is MethodCallExpression { Arguments: [var earlier, ..] } && StartsAtStore(earlier));

    private Query QueryOf(IEnumerable<BsonDocument> stages) =>
        new([]) { Stages = [.. stages.Select(Bound).Select(MissingListRule.InStage)], Origin = FilterOrigin.Lambda };

    // What is read from another store goes through that store's rules and restriction.
    private BsonDocument Bound(BsonDocument stage)
    {
        var union = stage.GetValue("$unionWith", null);
        var options = union as BsonDocument ?? [];
        var collection = union as BsonString ?? options.GetValue("coll", null);
        if (collection is not BsonString name || !_unions.TryGetValue(name.Value, out var store))
        {
            return stage;
        }

        var own = options.GetValue("pipeline", new BsonArray()).AsBsonArray.Cast<BsonDocument>();
        var pipeline = new BsonArray(store.AsSent(QueryOf(own)).ToPipeline());
        return new RestrictedStage("$unionWith", pipeline.Count == 0
            ? store.CollectionName
            : new BsonDocument { ["coll"] = store.CollectionName, ["pipeline"] = pipeline });
    }
}
