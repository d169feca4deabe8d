using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Reading;

/// <summary>Collects the operators of a LINQ query. Each run is a new call, with the transaction and the filters of that moment.</summary>
internal sealed class StoreQueryProvider(EntityStore origin) : IMongoQueryProvider
{
    private LinqRun? _lastRun;

    public BsonDocument[] LoggedStages => _lastRun?.SentStages ?? [];

    public static IQueryable<T> Root<T>(EntityStore origin) =>
        new StoreQueryable<T>(new StoreQueryProvider(origin), new StoreExpression<T>(origin));

    public IQueryable CreateQuery(Expression expression) =>
        Reflect.Create<IQueryable>(typeof(StoreQueryable<>), [CollectionTypes.ItemOf(expression.Type)!], this, expression);

    public IQueryable<TElement> CreateQuery<TElement>(Expression expression) => new StoreQueryable<TElement>(this, expression);

    public object? Execute(Expression expression) => typeof(IQueryProvider).GetMethod(nameof(Execute), 1, [typeof(Expression)])!
        .MakeGenericMethod(expression.Type)
        .Invoke(this, BindingFlags.DoNotWrapExceptions, null, [expression], null);

    public TResult Execute<TResult>(Expression expression) => Blocking.Run(() => ExecuteAsync<TResult>(expression));

    public async Task<TResult> ExecuteAsync<TResult>(Expression expression, CancellationToken cancellationToken = default) =>
        await Translate(expression, cancellationToken).ExecuteAsync<TResult>().ConfigureAwait(false);

    public LinqRun Translate(Expression expression, CancellationToken token) => _lastRun = new(origin, expression, token);
}
