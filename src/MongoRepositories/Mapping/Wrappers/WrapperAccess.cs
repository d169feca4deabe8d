using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace MongoRepositories.Mapping;

/// <summary>Looks into a wrapper without calling the <c>Equals</c> or the getter of a default, which may throw.</summary>
internal sealed class WrapperAccess<T>
{
    private readonly WrapperShape _shape;

    private WrapperAccess(WrapperShape shape) => _shape = shape;

    /// <summary>Null if the type does not have the shape of a wrapper.</summary>
    public static WrapperAccess<T>? Instance { get; } = WrapperShape.Of(typeof(T)) is { } shape ? new(shape) : null;

    public Func<T, bool> IsInitialized => field ??= _shape.InitializedFlag is { } flag ? Reader<bool>(flag) : _ => true;

    /// <summary>Whether it is a struct that has been given no value.</summary>
    public bool IsDefault(T wrapper) => !IsInitialized(wrapper) || RuntimeHelpers.Equals(wrapper, default(T));

    /// <summary>Whether it holds an empty Guid, ObjectId or text, which nobody chooses as an id.</summary>
    public bool HoldsEmptyId(T wrapper) => _shape.Field.GetValue(wrapper) is var value
        && (value is null or "" || value.Equals(Guid.Empty) || value.Equals(MongoDB.Bson.ObjectId.Empty));

    public Func<T, TValue> Unwrapper<TValue>()
    {
        var (held, shown) = (Reader<TValue>(_shape.Field), Reader<TValue>(_shape.Member));
        return wrapper => held(wrapper) is var value && EqualityComparer<TValue>.Default.Equals(value, default) ? value : shown(wrapper);
    }

    public Func<TValue, T> Wrapper<TValue>()
    {
        var value = Expression.Parameter(typeof(TValue));
        Expression? made = _shape.Loader switch
        {
            ConstructorInfo constructor => Expression.New(constructor, value),
            MethodInfo method => Expression.Call(method, value),
            _ => null,
        };
        return made is null ? one => (T)_shape.Wrap(one!) : Expression.Lambda<Func<TValue, T>>(made, value).Compile();
    }

    private static Func<T, TValue> Reader<TValue>(MemberInfo member)
    {
        var wrapper = Expression.Parameter(typeof(T));
        return Expression.Lambda<Func<T, TValue>>(Expression.MakeMemberAccess(wrapper, member), wrapper).Compile();
    }
}
