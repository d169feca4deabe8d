using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>Converts between a method's return type and its bare result, so that all else treats every method alike.</summary>
internal abstract class ReturnAdapter
{
    /// <summary>The type without its task; <c>void</c> for none.</summary>
    public abstract Type Result { get; }

    public static ReturnAdapter Of(Type type)
    {
        var result = ResultOf(type);
        var wrapper = result == type ? null : type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        return Reflect.Create<ReturnAdapter>(typeof(ReturnAdapter<>), [result == typeof(void) ? typeof(object) : result], wrapper, result);
    }

    public static Type ResultOf(Type type) => type == typeof(Task) || type == typeof(ValueTask) ? typeof(void)
        : type.IsGenericType && type.GetGenericTypeDefinition() is var open && (open == typeof(Task<>) || open == typeof(ValueTask<>))
            ? type.GenericTypeArguments[0]
        : type;

    /// <summary>Starts the work, and gives what the method returns: a task of its result or, after blocking, the result.</summary>
    public abstract object? Run<TState>(TState state, Func<TState, ValueTask<object?>> work);

    /// <summary>The result in what a method returned.</summary>
    public abstract ValueTask<object?> AwaitAsync(object? returned);
}

internal sealed class ReturnAdapter<T>(Type? wrapper, Type result) : ReturnAdapter
{
    public override Type Result => result;

    public override object? Run<TState>(TState state, Func<TState, ValueTask<object?>> work) =>
        wrapper is null ? Blocking.Run(state, work)
        : wrapper == typeof(ValueTask) ? new ValueTask(RunAsync(state, work))
        : wrapper == typeof(ValueTask<>) ? new ValueTask<T>(RunAsync(state, work))
        : RunAsync(state, work);

    public override async ValueTask<object?> AwaitAsync(object? returned)
    {
        switch (returned)
        {
            case Task<T> task when wrapper == typeof(Task<>):
                return await task.ConfigureAwait(false);
            case ValueTask<T> task when wrapper == typeof(ValueTask<>):
                return await task.ConfigureAwait(false);
            case Task or ValueTask when wrapper is not null:
                await (returned as Task ?? ((ValueTask)returned).AsTask()).ConfigureAwait(false);
                return null;
            default:
                return returned;
        }
    }

    private static async Task<T> RunAsync<TState>(TState state, Func<TState, ValueTask<object?>> work) =>
        (T)(await work(state).ConfigureAwait(false))!;
}
