namespace MongoRepositories.Grammar;

internal enum Awaitable { None, Task, ValueTask }

internal enum ResultKind
{
    /// <summary><c>void</c>, or a task without a result.</summary>
    Nothing,
    Int32,
    Int64,
    Boolean,
    Single,

    /// <summary>An array, or one of the collection types that the grammar lists.</summary>
    Collection,

    /// <summary><c>IAsyncEnumerable&lt;T&gt;</c>.</summary>
    Stream,
    Slice,
    Page,
    Window,
}

/// <summary>A return type, taken apart.</summary>
/// <param name="Awaitable">The task around the result.</param>
/// <param name="Kind">What the result is. Int32, Int64 and Boolean are the outcome of a count, exists, delete or update.</param>
/// <param name="Type">The result's type, without the task.</param>
/// <param name="Item">The type of one row, without <c>GeoResult</c>; null when no rows are returned.</param>
/// <param name="WithDistance">Each row is a <c>GeoResult&lt;Item&gt;</c>.</param>
internal sealed record ResultShape(Awaitable Awaitable, ResultKind Kind, ITypeView Type, ITypeView? Item, bool WithDistance = false);
