using System.Collections;
using System.Linq.Expressions;
using MongoDB.Driver;

namespace MongoRepositories.Execution;

/// <summary>A LINQ query over a store. The driver's asynchronous operators recognise it as a source of cursors.</summary>
internal sealed class StoreQueryable<T>(StoreQueryProvider provider, Expression expression) : IOrderedQueryable<T>, IAsyncCursorSource<T>
{
    public Type ElementType => typeof(T);

    public Expression Expression => expression;

    public IQueryProvider Provider => provider;

    public IEnumerator<T> GetEnumerator() => ToCursor().ToEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public IAsyncCursor<T> ToCursor(CancellationToken cancellationToken = default) => Blocking.Run(() => ToCursorAsync(cancellationToken));

    public async Task<IAsyncCursor<T>> ToCursorAsync(CancellationToken cancellationToken = default) =>
        new Cursor(provider, await provider.RunAsync(
            session => Translated(session).ToCursor(cancellationToken),
            session => Translated(session).ToCursorAsync(cancellationToken),
            cancellationToken).ConfigureAwait(false));

    /// <summary>The pipeline that would be sent.</summary>
    public override string? ToString() => Translated(session: null).ToString();

    private IAsyncCursorSource<T> Translated(IClientSessionHandle? session)
    {
        var (driver, translated) = provider.ForDriver(expression, session);
        return (IAsyncCursorSource<T>)driver.CreateQuery<T>(translated);
    }

    private sealed class Cursor(StoreQueryProvider provider, IAsyncCursor<T> cursor) : IAsyncCursor<T>
    {
        private CursorState _state;
        private bool _isClosed;
        private CancellationToken _token;

        public IEnumerable<T> Current { get; private set; } = [];

        public bool MoveNext(CancellationToken cancellationToken = default) => Blocking.Run(() => MoveNextAsync(cancellationToken));

        public async Task<bool> MoveNextAsync(CancellationToken cancellationToken = default)
        {
            _token = cancellationToken;
            try
            {
                var moved = await provider.RunAsync(
                    _ => cursor.MoveNext(cancellationToken), _ => cursor.MoveNextAsync(cancellationToken), cancellationToken)
                    .ConfigureAwait(false);
                _state = moved ? CursorState.Open : CursorState.Finished;
                Current = moved ? await provider.CompleteAsync<T>([.. cursor.Current], cancellationToken).ConfigureAwait(false) : [];
                return moved;
            }
            catch (DataAccessException error)
            {
                _state = Cleanup.StateAfter(error);
                throw;
            }
        }

        public void Dispose()
        {
            if (!Interlocked.Exchange(ref _isClosed, true))
            {
                var call = provider.Scope.Begin(_token) with { IsAsync = false };
                Cleanup.CloseAsync(cursor, _state, provider.Scope, call).AsTask().GetAwaiter().GetResult();
            }
        }
    }
}
