using System.Reflection;
using System.Text.RegularExpressions;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;

namespace MongoRepositories.Repositories;

/// <summary>Finds where the interfaces of a repository declare an inherited method again: explicitly, or with <c>new</c>.</summary>
internal sealed partial class Redeclarations(RepositoryDefinition repository)
{
    // The most specific first: an interface has more bases than any that it extends.
    private readonly MethodInfo[] _usersMethods =
    [
        .. Reflect.Lineage(repository.Interface).Where(face => face.Assembly != typeof(Redeclarations).Assembly)
            .OrderByDescending(face => face.GetInterfaces().Length)
            .SelectMany(face => face.GetMethods(Reflect.Declared)),
    ];

    // What only one of a type's reflected name and its name in an explicit member has: an alias, an escape, a file's mark, generics.
    [GeneratedRegex(@"^.*::|@|`\d+|<\w*>F[0-9A-F]+__|<[^<>]*>")]
    private static partial Regex Decoration { get; }

    /// <summary>The body that the interface, or one that extends it, gives a method.</summary>
    public MethodInfo? BodyOf(MethodInfo method) =>
        (Explicit(method).FirstOrDefault() ?? method) is { IsAbstract: false } body ? body : null;

    /// <param name="method">The method, or its generic definition.</param>
    /// <param name="twin">The asynchronous member whose redeclarations count for a blocking one, unless that is replaced itself.</param>
    public MethodDeclarations Of(MethodInfo method, MethodInfo? twin = null)
    {
        var again = Abstract(method);
        var own = new MethodDeclarations([.. again, method]);
        return twin is null || own.IsQuery || IsGivenBody(method) ? own : new([.. again, .. Abstract(twin), method]);
    }

    /// <summary>Warns where a call through a base interface would not get the attributes of the method that hides it.</summary>
    public void CheckHidden(List<string> problems)
    {
        var hidden = _usersMethods.Where(method => method is { IsPublic: true, IsAbstract: true })
            .SelectMany(method => method.DeclaringType!.GetInterfaces().SelectMany(face => face.GetMember(method.Name)))
            .OfType<MethodInfo>().Distinct()
            .Where(method => !method.IsStatic && !IsGivenBody(method));
        foreach (var (method, hider) in hidden.SelectMany(method => Hiders(method).Take(1).Select(hider => (method, hider))))
        {
            var declarations = Of(hider);
            if (!declarations.AgreeWith(Of(method)))
            {
                var inherited = $"{method.DeclaringType!.Display()}.{method.Name}";
                var message = $"{repository.Name}: {hider.DeclaringType!.Display()}.{hider.Name} hides {inherited}, but their attributes "
                    + $"differ, so a call depends on the interface that it goes through. Redeclare it as 'abstract ... {inherited}(...)'.";
                var accepting = declarations.Acceptances.Concat(repository.Interface.GetCustomAttributes());
                repository.Entity.Document.Mapping.Warnings.WarnOrRefuse(new(WarningKind.HiddenMethod, message, accepting), problems);
            }
        }
    }

    private static bool Repeats(MethodInfo one, MethodInfo method) => one.DeclaringType != method.DeclaringType
        && one.DeclaringType!.IsAssignableTo(method.DeclaringType)
        && one.GetGenericArguments().Length == method.GetGenericArguments().Length
        && one.GetParameters().Length == method.GetParameters().Length
        && one.GetParameters().Zip(method.GetParameters())
            .All(pair => Generics.AreAlike(pair.First.ParameterType, pair.Second.ParameterType));

    // Reflection does not say what an interface's explicit member stands for, but the compiler names it Namespace.Interface<T>.Method.
    private static bool Names(MethodInfo one, MethodInfo method)
    {
        if (!one.Name.EndsWith($".{method.Name}", StringComparison.Ordinal))
        {
            return false;
        }

        var owner = method.DeclaringType!;
        var reflected = (owner.IsGenericType ? owner.GetGenericTypeDefinition() : owner).FullName!.Replace('+', '.');
        var written = one.Name[..^(method.Name.Length + 1)];
        return written.EndsWith('>') == owner.Name.Contains('`', StringComparison.Ordinal) && Bare(written) == Bare(reflected);
    }

    private static string Bare(string type)
    {
        var bare = Decoration.Replace(type, "");
        return bare == type ? bare : Bare(bare);
    }

    private bool IsGivenBody(MethodInfo method) => Explicit(method).FirstOrDefault() is { IsAbstract: false };

    private List<MethodInfo> Abstract(MethodInfo method)
    {
        // In a repository of the library's interfaces, a method that is declared with new is a method of its own.
        var hiders = repository.IsPlain && method.IsAbstract
            ? Hiders(method).Where(hider => Generics.AreAlike(hider.ReturnType, method.ReturnType)).ToList()
            : [];
        var again = hiders.Append(method).SelectMany(Explicit).Where(one => one.IsAbstract).Concat(hiders);
        return [.. again.OrderByDescending(one => one.DeclaringType!.GetInterfaces().Length)];
    }

    private IEnumerable<MethodInfo> Explicit(MethodInfo method) => _usersMethods
        .Where(one => one.IsPrivate && Names(one, method) && Repeats(one, method) && Generics.AreAlike(one.ReturnType, method.ReturnType));

    private IEnumerable<MethodInfo> Hiders(MethodInfo method) =>
        _usersMethods.Where(one => one is { IsPublic: true, IsAbstract: true } && one.Name == method.Name && Repeats(one, method));
}
