using System.Linq.Expressions;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoDB.Driver.Linq;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>
/// Leaves translating to the driver, but only when a query runs: that is when the transaction and the query filters are known.
/// </summary>
internal sealed class StoreQueryProvider : IMongoQueryProvider
{
    private readonly EntityStore _store;
    private readonly bool _isUnfiltered;
    private readonly Func<IQueryable<BsonDocument>, IQueryable> _map;

    private StoreQueryProvider(EntityStore store, Func<IQueryable<BsonDocument>, IQueryable> map)
    {
        (_store, _map, _isUnfiltered) = (store, map, store.Scope.IsUnfiltered);
    }

    public BsonDocument[] LoggedStages => LastDriver?.LoggedStages ?? [];

    public DataScope Scope => _store.Scope;

    private IMongoQueryProvider? LastDriver { get; set; }

    public static IQueryable<T> Root<T>(EntityStore store)
    {
        var codec = store.HasListeners ? new ListeningCodec<T>((Codec<T>)store.Entity.Codec, store) : store.Entity.Codec;
        var provider = new StoreQueryProvider(store, documents => documents.As((IBsonSerializer<T>)codec.Serializer));
        return new StoreQueryable<T>(provider, new RootExpression(provider, typeof(IQueryable<T>)));
    }

    public IQueryable CreateQuery(Expression expression) =>
        Reflect.Create<IQueryable>(typeof(StoreQueryable<>), [CollectionTypes.ItemOf(expression.Type)!], this, expression);

    public IQueryable<TElement> CreateQuery<TElement>(Expression expression) => new StoreQueryable<TElement>(this, expression);

    public object? Execute(Expression expression) => typeof(IQueryProvider).GetMethod(nameof(Execute), 1, [typeof(Expression)])!
        .MakeGenericMethod(expression.Type)
        .Invoke(this, System.Reflection.BindingFlags.DoNotWrapExceptions, null, [expression], null);

    public TResult Execute<TResult>(Expression expression) => Blocking.Run(() => ExecuteAsync<TResult>(expression));

    public async Task<TResult> ExecuteAsync<TResult>(Expression expression, CancellationToken cancellationToken = default)
    {
        var result = await RunAsync(
            session => ForDriver(expression, session) is var (driver, translated) ? driver.Execute<TResult>(translated) : default!,
            session => ForDriver(expression, session) is var (driver, translated)
                ? driver.ExecuteAsync<TResult>(translated, cancellationToken) : null!,
            cancellationToken).ConfigureAwait(false);
        return (await CompleteAsync<TResult>([result], cancellationToken).ConfigureAwait(false))[0];
    }

    public (IMongoQueryProvider Driver, Expression Expression) ForDriver(Expression expression, IClientSessionHandle? session)
    {
        var source = Source(session);
        var adapted = LambdaAdapter.Adapt(new IdPredicates(_store.Scope.Model).Visit(expression), _store.Scope.Model.Mapping);
        return (LastDriver = (IMongoQueryProvider)source.Provider, new RootReplacer(this, source, session).Visit(adapted));
    }

    public async ValueTask<T> RunAsync<T>(
        Func<IClientSessionHandle?, T> blocking, Func<IClientSessionHandle?, Task<T>> awaited, CancellationToken token)
    {
        try
        {
            return await _store.Scope.RunAsync(new("LINQ query", _store.Collection.Name), blocking, awaited, Begin(token))
                .ConfigureAwait(false);
        }
        catch (Exception error) when (MappingCause(error) is { } cause)
        {
            // The serializers that the driver finds are shared by all collections, so they cannot name this one.
            throw new MappingException(
                $"A LINQ query on collection '{_store.Collection.Name}' failed. {cause.Message}", cause.InnerException);
        }
        catch (DataAccessException error) when (error.InnerException is FormatException cause)
        {
            throw DriverRows<T>.Misfit(_store, cause);
        }
    }

    /// <summary>Loads the references in results of any shape, and shows entities to their listeners.</summary>
    public async ValueTask<List<T>> CompleteAsync<T>(List<T> rows, CancellationToken token)
    {
        var call = Begin(token);
        await DriverRows<T>.LoadReferencesAsync(_store, rows, call).ConfigureAwait(false);
        if (typeof(T).IsAssignableTo(_store.Entity.Type) && _store.HasListeners)
        {
            await new ListenerCalls(_store, call).AfterConvertAllAsync(rows).ConfigureAwait(false);
        }

        return rows;
    }

    // A class map that the driver made for a projection wraps what a member's serializer throws.
    private static MappingException? MappingCause(Exception? error) =>
        error is null ? null : error as MappingException ?? MappingCause(error.InnerException);

    private Call Begin(CancellationToken token) =>
        _store.Scope.Begin(token, nameof(Queryable.AsQueryable)) with { IsUnfiltered = _isUnfiltered };

    private IQueryable Source(IClientSessionHandle? session)
    {
        var documents = session is null ? _store.Collection.Raw.AsQueryable() : _store.Collection.Raw.AsQueryable(session);
        return _map(_store.Restriction(Begin(default)) is { ElementCount: > 0 } restriction
            ? documents.AppendStage<BsonDocument, BsonDocument>(new BsonDocument("$match", restriction))
            : documents);
    }

    private sealed class RootExpression(StoreQueryProvider provider, Type type) : Expression
    {
        public StoreQueryProvider Provider => provider;

        public override ExpressionType NodeType => ExpressionType.Extension;

        public override Type Type => type;

        public override string ToString() => provider._store.Collection.Name;

        protected override Expression VisitChildren(System.Linq.Expressions.ExpressionVisitor visitor) => this;
    }

    private sealed class RootReplacer(
        StoreQueryProvider main, IQueryable source, IClientSessionHandle? session) : System.Linq.Expressions.ExpressionVisitor
    {
        protected override Expression VisitExtension(Expression node) => node is RootExpression root
            ? (root.Provider == main ? source : root.Provider.Source(session)).Expression
            : base.VisitExtension(node);

        // The driver joins only a bare collection, which would have neither the mapping nor the query filters.
        protected override Expression VisitMethodCall(MethodCallExpression node) =>
            node is { Method.Name: "Join" or "GroupJoin" or "LeftJoin", Arguments: [_, var inner, ..] } && StartsAtRoot(inner)
                ? throw new ExpressionNotSupportedException(
                    node, because: "a repository's query cannot be joined. Use a reference, or an aggregation with $lookup")
                : base.VisitMethodCall(node);

        private static bool StartsAtRoot(Expression query) =>
            query is RootExpression || (query is MethodCallExpression { Arguments: [var earlier, ..] } && StartsAtRoot(earlier));
    }
}
