namespace MongoRepositories.Grammar.Signatures;

/// <summary>Takes a return type apart, and checks it against what the method does.</summary>
internal static class ResultReader
{
    /// <summary>The shape, or null when the action cannot give it. The rows of a find are left to <see cref="RowRules"/>.</summary>
    public static ResultShape? Read(ITypeView returnType, QueryAction action, ITypeView entity)
    {
        if (action == QueryAction.Watch)
        {
            return WatchRules.ResultOf(returnType, entity);
        }

        var (awaitable, type) = returnType.FullName switch
        {
            "System.Threading.Tasks.Task" => (Awaitable.Task, null),
            "System.Threading.Tasks.ValueTask" => (Awaitable.ValueTask, null),
            "System.Threading.Tasks.Task`1" => (Awaitable.Task, returnType.TypeArguments[0]),
            "System.Threading.Tasks.ValueTask`1" => (Awaitable.ValueTask, returnType.TypeArguments[0]),
            "System.Void" => (Awaitable.None, null),
            _ => (Awaitable.None, (ITypeView?)returnType),
        };
        var shape = type is null ? new(awaitable, ResultKind.Nothing, returnType, null)
            : action is not (QueryAction.Find or QueryAction.Aggregate) && Outcome(type) is { } kind ? new(awaitable, kind, type, null)
            : Rows(awaitable, type, entity);
        return shape is not null && Suits(shape, action, entity) ? shape : null;
    }

    public static Problem Impossible(Signature signature, QueryAction action, ITypeView entity)
    {
        var collections = $"a collection ({CollectionResults.Description})";
        var possible = action switch
        {
            QueryAction.Count => "int or long",
            QueryAction.Exists => "bool",
            QueryAction.Update => "void, int, long or bool",
            QueryAction.Delete => $"void, int, long, bool, one {entity.DisplayName} or {collections} of them",
            QueryAction.Aggregate => $"void, one row, {collections}, Slice<T> or Page<T>",
            _ => $"one {entity.DisplayName} or projection, {collections}, Slice<T>, Page<T> or Window<T>",
        };
        var stream = action is QueryAction.Find or QueryAction.Aggregate ? "; or IAsyncEnumerable<T>, with no task around it" : "";
        var row = action == QueryAction.Update ? $" With First in its name, it can return one {entity.DisplayName} or projection." : "";
        var message = $"{Describe(action)} cannot return {signature.Method.ReturnType.DisplayName}. "
            + $"Return {possible}, directly or in a Task or ValueTask{stream}.{row}";
        var forWatch = $"A watch cannot return {signature.Method.ReturnType.DisplayName}. "
            + $"Return IAsyncEnumerable<EntityChange<{entity.DisplayName}>>, or the same for a subtype.";
        return new(ProblemKind.ReturnType, action == QueryAction.Watch ? forWatch : message, signature.WholeName);
    }

    /// <summary>The subject of a sentence about a method of this kind.</summary>
    public static string Describe(QueryAction action) => action switch
    {
        QueryAction.Count => "A count",
        QueryAction.Exists => "An exists method",
        QueryAction.Delete => "A delete",
        QueryAction.Update => "An update",
        QueryAction.Aggregate => "An aggregation",
        QueryAction.Watch => "A watch",
        _ => "A find",
    };

    /// <summary>Holds or promises rows, so it cannot be read as one.</summary>
    public static bool IsContainer(ITypeView type) =>
        (type.ItemType is not null && !type.FullName.StartsWith("MongoDB.Bson.", StringComparison.Ordinal))
        || Wrapper(type) is not null
        || type.FullName is "System.Span`1" or "System.ReadOnlySpan`1" or "System.Memory`1" or "System.ReadOnlyMemory`1"
            or "System.Linq.IQueryable" or "MongoDB.Driver.IAsyncCursor`1" or "MongoDB.Driver.IFindFluent`2"
        || type.FullName.StartsWith("System.Collections.", StringComparison.Ordinal)
        || type.FullName.StartsWith("System.Threading.Tasks.", StringComparison.Ordinal);

    private static ResultKind? Outcome(ITypeView type) => type.FullName switch
    {
        "System.Int32" => ResultKind.Int32,
        "System.Int64" => ResultKind.Int64,
        KnownTypes.Boolean => ResultKind.Boolean,
        _ => null,
    };

    private static ResultKind? Wrapper(ITypeView type) => type.FullName switch
    {
        "System.Collections.Generic.IAsyncEnumerable`1" => ResultKind.Stream,
        "MongoRepositories.Slice`1" => ResultKind.Slice,
        "MongoRepositories.Page`1" => ResultKind.Page,
        "MongoRepositories.Window`1" => ResultKind.Window,
        _ => null,
    };

    private static ResultShape? Rows(Awaitable awaitable, ITypeView type, ITypeView entity)
    {
        var (kind, row) = Wrapper(type) is { } wrapper ? (wrapper, type.TypeArguments[0])
            : type.IsBinary() ? (ResultKind.Single, type)
            : CollectionResults.Contains(type) ? (ResultKind.Collection, type.ItemType)
            : (ResultKind.Single, IsContainer(type) && !type.IsAssignableTo(entity) ? null : type);
        return row is null || (kind == ResultKind.Stream && awaitable != Awaitable.None) ? null
            : row.FullName == "MongoRepositories.GeoResult`1" ? new(awaitable, kind, type, row.TypeArguments[0], WithDistance: true)
            : new(awaitable, kind, type, row);
    }

    private static bool Suits(ResultShape shape, QueryAction action, ITypeView entity) => action switch
    {
        QueryAction.Count => shape.Kind is ResultKind.Int32 or ResultKind.Int64,
        QueryAction.Exists => shape.Kind == ResultKind.Boolean,
        QueryAction.Update => shape.Item is not { } row
            || (shape is { Kind: ResultKind.Single, WithDistance: false } && !row.IsSimple() && !row.IsBinary()),
        QueryAction.Delete => shape.Item is null
            || (shape.Kind is ResultKind.Single or ResultKind.Collection && entity.IsAssignableTo(shape.Item)),
        QueryAction.Aggregate => shape.Kind != ResultKind.Window,
        _ => shape.Item is not null,
    };
}
