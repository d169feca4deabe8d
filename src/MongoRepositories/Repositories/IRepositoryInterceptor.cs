using System.Reflection;

namespace MongoRepositories;

/// <summary>Runs around every method of every repository, in the order added.</summary>
public interface IRepositoryInterceptor
{
    /// <summary>Returns the method's result, without its task. For a stream, that is the stream before it has been read.</summary>
    /// <param name="call">What was called.</param>
    /// <param name="proceed">Runs the next interceptor, or the method. It may be called again, or not at all.</param>
    ValueTask<object?> InterceptAsync(RepositoryCall call, Func<ValueTask<object?>> proceed);
}

/// <summary>A call of a repository method.</summary>
/// <param name="repository">The registered interface.</param>
/// <param name="method">The method.</param>
/// <param name="arguments">Its arguments.</param>
public sealed class RepositoryCall(Type repository, MethodInfo method, IReadOnlyList<object?> arguments)
{
    /// <summary>The registered interface.</summary>
    public Type Repository => repository;

    /// <summary>The method, which may be declared by a base interface.</summary>
    public MethodInfo Method => method;

    /// <summary>Its arguments.</summary>
    public IReadOnlyList<object?> Arguments => arguments;
}
