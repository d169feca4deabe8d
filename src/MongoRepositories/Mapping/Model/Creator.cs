using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>A parameter of a constructor, and the member whose element feeds it. Without one, it gets its default.</summary>
internal sealed record CreatorArgument(ParameterInfo Parameter, MemberModel? Member)
{
    public Expression Default => Parameter is { HasDefaultValue: true, DefaultValue: { } value }
        ? Expression.Convert(Expression.Constant(value), Type)
        : Expression.Default(Type);

    public Type Type => Parameter.ParameterType.IsByRef ? Parameter.ParameterType.GetElementType()! : Parameter.ParameterType;
}

/// <summary>How objects of a type are created.</summary>
internal sealed record Creator(Func<IEnumerable<Expression>, Expression> Call, IReadOnlyList<CreatorArgument> Arguments)
{
    /// <summary>The constructor or factory method; null where a class map creates the object, or a struct needs none.</summary>
    public MethodBase? Method { get; private init; }

    public static Creator? Choose(DocumentModel document)
    {
        var type = document.Type;
        var constructors = type.GetConstructors(Reflect.Declared)
            .Where(one => one.GetParameters() is not [var only] || only.ParameterType != type).ToList();
        var factories = type.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(one => one.ReturnType == type);
        var marked = constructors.Concat<MethodBase>(factories)
            .Where(one => document.Mapping.Annotations.Of(type, one).Any(IsMark))
            .OrderByDescending(one => document.Mapping.Annotations.AddedTo(type, one).Any())
            .ThenByDescending(one => one.IsDefined(typeof(PersistenceConstructorAttribute)))
            .ThenByDescending(one => one.GetParameters().Length)
            .ToList();
        if (marked.Count(one => one.IsDefined(typeof(PersistenceConstructorAttribute))) > 1)
        {
            document.Refuse(null, "several constructors have [PersistenceConstructor]. Keep it on one.");
            return null;
        }

        if (marked.Count == 0 && FromClassMap(document) is { } mapped)
        {
            return mapped;
        }

        var ranked = marked.Count > 0 ? marked.Take(1) : constructors.Count > 1 ? constructors.OrderBy(Rank) : constructors.AsEnumerable();
        var candidates = ranked.Select(one => Bind(one, document)).ToList();
        var usable = candidates.FindAll(one => one.Problem is null);
        if (usable is [var first, var second, ..] && Rank(first.Method) == Rank(second.Method))
        {
            document.Refuse(null, "several constructors could create it from a document. Mark one [PersistenceConstructor].");
            return null;
        }

        if (usable.Count > 0)
        {
            var method = usable[0].Method;
            return new(
                arguments => method is ConstructorInfo constructor
                    ? Expression.New(constructor, arguments)
                    : Expression.Call((MethodInfo)method, arguments),
                usable[0].Arguments)
            {
                Method = method,
            };
        }

        if (type.IsValueType && marked.Count == 0)
        {
            return new(_ => Expression.Default(type), []);
        }

        document.Refuse(null, candidates.FirstOrDefault()?.Problem ?? "it has no constructor that can be called. Add one.");
        return null;
    }

    /// <summary>Passes a member's value to a parameter of its type, or of another collection type with the same items.</summary>
    public static Expression? Pass(Expression value, Type parameter) =>
        parameter.IsAssignableFrom(value.Type) ? Expression.Convert(value, parameter)
        : CollectionTypes.ItemOf(parameter) is { } item && item == CollectionTypes.ItemOf(value.Type)
            && CollectionTypes.CanBuild(parameter, item)
        ? Expression.Invoke(
            Expression.Constant(typeof(Creator).GetMethod(nameof(Copier), BindingFlags.Static | BindingFlags.NonPublic)!
                .MakeGenericMethod(parameter, item).Invoke(null, null)),
            Expression.Convert(value, typeof(IEnumerable<>).MakeGenericType(item)))
        : null;

    private static Func<IEnumerable<TItem>?, TCollection?> Copier<TCollection, TItem>()
    {
        var build = CollectionTypes.Builder<TCollection, TItem>();
        return items => items is null ? default : build([.. items]);
    }

    private static bool IsMark(Attribute attribute) =>
        attribute is PersistenceConstructorAttribute or BsonConstructorAttribute or BsonFactoryMethodAttribute;

    // No parameters, then a record's own, then the public one with the most.
    private static (bool, bool, bool, int) Rank(MethodBase method)
    {
        var types = method.GetParameters()
            .Select(parameter => parameter.ParameterType.IsByRef ? parameter.ParameterType : parameter.ParameterType.MakeByRefType());
        var isPrimary = method.DeclaringType!.GetMethod("Deconstruct", Reflect.Declared, [.. types]) is not null;
        return (method.GetParameters().Length > 0, !isPrimary, !method.IsPublic, -method.GetParameters().Length);
    }

    private static Creator? FromClassMap(DocumentModel document)
    {
        if (!document.Mapping.Conventions.FollowsDriver
            || BsonClassMap.LookupClassMap(document.Type).CreatorMaps.Where(map => map.MemberInfo is null)
                .MaxBy(map => map.Arguments.Count()) is not { } creator)
        {
            return null;
        }

        var parameters = creator.Delegate.GetType().GetMethod(nameof(Action.Invoke))!.GetParameters();
        return new(
            arguments => Expression.Invoke(Expression.Constant(creator.Delegate), arguments),
            [.. parameters.Zip(creator.Arguments, (parameter, source) =>
                new CreatorArgument(parameter, document.Members.FirstOrDefault(member => member.Name == source.Name)))]);
    }

    private static Candidate Bind(MethodBase method, DocumentModel document)
    {
        var given = method.GetCustomAttribute<BsonConstructorAttribute>()?.ArgumentNames
            ?? method.GetCustomAttribute<BsonFactoryMethodAttribute>()?.ArgumentNames;
        var members = document.Members.Append(document.ExtraElements).OfType<MemberModel>().ToList();
        List<CreatorArgument> arguments = [];
        foreach (var parameter in method.GetParameters())
        {
            var name = given?.ElementAtOrDefault(parameter.Position) ?? parameter.Name!;
            var attributes = document.Mapping.Annotations.Of(document.Type, parameter).ToList();
            var element = attributes.OfType<FieldAttribute>().FirstOrDefault()?.Name;
            var member = members.Find(one => one.ElementName == element)
                ?? members.Find(one => one.Name == (element ?? name))
                ?? members.Find(one => one.Name.TrimStart('_').Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? members.Find(one => one.IsId && parameter.IsDefined(typeof(IdAttribute)));
            var argument = new CreatorArgument(parameter, member);
            var namesake = Reflect.MembersOf(document.Type)
                .FirstOrDefault(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            var isLeftOut = MemberFinder.IsLeftOut(attributes)
                || (namesake is not null && MemberFinder.IsLeftOut(document.Mapping.Annotations.Of(document.Type, namesake)));
            if (member is null && !isLeftOut && (!parameter.IsOptional || element is not null || namesake is PropertyInfo))
            {
                return new(method, arguments, $"the constructor parameter '{parameter.Name}' matches no stored member, "
                    + "so its value would never be written. Name it after one, give it that member's stored name with [Field], "
                    + "or mark another constructor [PersistenceConstructor].");
            }

            if (member is not null && Pass(Expression.Default(member.Type), argument.Type) is null)
            {
                return new(method, arguments, $"the constructor parameter '{parameter.Name}' is {argument.Type.Display()}, "
                    + $"but {member.Name} is {member.Type.Display()}. Give them the same type.");
            }

            arguments.Add(argument);
        }

        return new(method, arguments, null);
    }

    private sealed record Candidate(MethodBase Method, List<CreatorArgument> Arguments, string? Problem);
}
