namespace MongoRepositories.Repositories;

/// <summary>Infers type arguments, as the compiler would.</summary>
internal static class Generics
{
    /// <summary>
    /// Closes a class so that each of its bases, interfaces and constructor parameters that can equal a wanted type does. Null if none
    /// can.
    /// </summary>
    public static Type? Close(Type open, params Type[] wanted)
    {
        if (!open.IsGenericTypeDefinition)
        {
            return open;
        }

        Dictionary<Type, Type> inferred = [];
        var patterns = Mapping.Reflect.Lineage(open).Concat(open.GetInterfaces()).Concat(Component.ParametersOf(open)).ToList();
        foreach (var (pattern, actual) in wanted.SelectMany(actual => patterns.Select(pattern => (pattern, actual)))
            .Where(pair => pair.pattern.IsGenericType))
        {
            var attempt = new Dictionary<Type, Type>(inferred);
            inferred = Unify(pattern, actual, attempt) ? attempt : inferred;
        }

        try
        {
            return open.GetGenericArguments().All(inferred.ContainsKey)
                ? open.MakeGenericType([.. open.GetGenericArguments().Select(one => inferred[one])])
                : null;
        }
        catch (ArgumentException)
        {
            // The arguments break a constraint.
            return null;
        }
    }

    /// <summary>Whether two types in the signatures of two methods are the same, taking their type parameters by position.</summary>
    public static bool AreAlike(Type one, Type other) =>
        one.IsGenericMethodParameter ? other.IsGenericMethodParameter && one.GenericParameterPosition == other.GenericParameterPosition
        : !one.ContainsGenericParameters ? one == other
        : HaveSameForm(one, other) && PartsOf(one).Zip(PartsOf(other), AreAlike).All(alike => alike);

    private static bool Unify(Type pattern, Type actual, Dictionary<Type, Type> inferred) =>
        pattern.IsGenericParameter ? inferred.TryAdd(pattern, actual) || inferred[pattern] == actual
        : !pattern.ContainsGenericParameters ? pattern == actual
        : HaveSameForm(pattern, actual) && PartsOf(pattern).Zip(PartsOf(actual)).All(pair => Unify(pair.First, pair.Second, inferred));

    private static bool HaveSameForm(Type one, Type other) => one.HasElementType
        ? other.HasElementType && one.IsByRef == other.IsByRef
        : one.IsGenericType && other.IsGenericType && one.GetGenericTypeDefinition() == other.GetGenericTypeDefinition();

    private static Type[] PartsOf(Type type) => type.HasElementType ? [type.GetElementType()!] : type.GetGenericArguments();
}
