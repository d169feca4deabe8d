using System.Reflection;
using System.Runtime.CompilerServices;
using MongoRepositories.Errors;
using MongoRepositories.Grammar.Names;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;

namespace MongoRepositories.Repositories;

/// <summary>Decides what implements a method: a fragment, the base class, the interface's own body, an attribute, the name.</summary>
internal sealed class Router(RepositoryDefinition repository, List<string> problems)
{
    private readonly MethodInfo[] _baseMethods =
        [.. repository.Base.Type.GetMethods(BindingFlags.Instance | BindingFlags.Public)
            .Where(method => method.DeclaringType != typeof(object))];

    /// <summary>Null if the method is wrong, and for a generic definition, which is only checked.</summary>
    public Route? RouteFor(MethodInfo called)
    {
        var method = called.IsGenericMethod ? called.GetGenericMethodDefinition() : called;
        var declarations = repository.Redeclarations.Of(method, TwinOf(method));
        var signature = new MethodSignature(repository.Interface, called, declarations);
        if (repository.IsPlain || !declarations.HasRedeclaredAttributes)
        {
            return RouteFor(signature, method, declarations);
        }

        // Release 0.1.0 ignored these attributes, so a wrong one must not stop a program from starting.
        List<string> wrong = [];
        var route = new Router(repository, wrong).RouteFor(signature, method, declarations);
        if (wrong.Count == 0)
        {
            return route;
        }

        var message = $"{string.Join(" ", wrong)} Until its redeclaration is corrected, each call of this method throws.";
        repository.Entity.Document.Mapping.Warnings
            .WarnOrRefuse(new(WarningKind.InvalidRedeclaration, message, signature.Acceptances), problems);
        return called.IsGenericMethodDefinition
            ? null
            : new(signature, (_, _) => throw new RepositoryDefinitionException(wrong), IgnoredFilters.None, isTransactional: false);
    }

    /// <summary>Refuses the attributes that only a route acts on, where the user's code has them on a method without one.</summary>
    public void CheckUnrouted()
    {
        var unrouted = repository.Fragments.Select(fragment => fragment.Component.Type)
            .Append(repository.Base.Type).Append(repository.Interface)
            .SelectMany(Reflect.Lineage).Where(type => type.Assembly != typeof(Router).Assembly)
            .SelectMany(type => type.GetMethods(Reflect.Declared))
            .Where(method => method.DeclaringType!.IsInterface ? !method.IsVirtual : !method.IsPublic && !IsExplicit(method));
        foreach (var method in unrouted)
        {
            problems.AddRange(((Type[])[typeof(TransactionalAttribute), typeof(IgnoreQueryFiltersAttribute)]).Where(method.IsDefined)
                .Select(attribute => $"{repository.Interface.Display()}: {attribute.AsAttribute()} would do nothing "
                    + $"on {method.DeclaringType!.Display()}.{method.Name}, which is not called through the repository. "
                    + "Put it on the repository's methods that lead there."));
        }

        static bool IsExplicit(MethodInfo method) => method is { IsPrivate: true, IsVirtual: true };
    }

    private Route? RouteFor(MethodSignature signature, MethodInfo method, MethodDeclarations declarations)
    {
        var called = signature.Method;
        if (declarations.Problem is { } disagreement)
        {
            problems.Add($"{signature}: {disagreement}");
            return null;
        }

        var types = signature.Parameters.Select(parameter => signature.TypeOf(parameter.Position)).Append(called.ReturnType);
        if (types.FirstOrDefault(type => type.IsByRefLike || type.IsByRef) is { } unboxable)
        {
            problems.Add($"{signature}: a proxy cannot pass {(unboxable.IsByRef ? "a result by ref" : unboxable.Display())}. "
                + "Use a plain value, an array, a list or a string.");
            return null;
        }

        var found = Find(method, declarations.IsQuery);
        var attributes = ((MethodInfo?[])[found?.Code, found?.Twin]).OfType<MethodInfo>()
            .SelectMany(Attribute.GetCustomAttributes).Concat(declarations.Attributes).ToList();
        var ignored = attributes.OfType<IgnoreQueryFiltersAttribute>()
            .Aggregate(IgnoredFilters.None, (all, attribute) => all.And(IgnoredFilters.Named(attribute.Names)));
        var isTransactional = attributes.OfType<TransactionalAttribute>().Any();
        if (isTransactional && (Route.IsStream(method) || attributes.OfType<IteratorStateMachineAttribute>().Any()))
        {
            problems.Add($"{signature}: a stream or an iterator runs after the method has returned, "
                + "so [Transactional] cannot cover it. Return a list.");
        }

        if (found is not null)
        {
            return called.IsGenericMethodDefinition ? null : new(signature, ImplementationOf(found, called), ignored, isTransactional);
        }

        if (method.IsSpecialName)
        {
            problems.Add($"{repository.Interface.Display()}.{method.Name.Split('_', 2)[^1]}: only a method can be a query. "
                + "Give this member a body, or implement it in a fragment or the base repository.");
            return null;
        }

        if (WouldMissId(signature))
        {
            problems.Add($"{signature}: as a query, it would compare {repository.Entity.Type.Display()}.Id, which is not the id. "
                + "Declare it as the built-in member is declared, or name the property that you mean in [Derive] or [Query].");
            return null;
        }

        var before = problems.Count;
        if (new MethodPlanner(signature, repository.Entity, problems).Plan() is not { } plan)
        {
            AddAdvice(method, declarations, before);
            return null;
        }

        var returns = ReturnAdapter.Of(called.ReturnType);
        return new(
            signature,
            (instance, arguments) => returns.Run((plan, instance.Stores, arguments), static call =>
                call.plan.RunAsync(call.Stores.Begin(call.plan.Name, call.plan.Binder.TokenIn(call.arguments)), call.arguments)),
            ignored,
            isTransactional)
        {
            Plan = plan,
        };
    }

    private static Implementation ImplementationOf(Found found, MethodInfo called)
    {
        var target = called.IsGenericMethod ? found.Target.MakeGenericMethod(called.GetGenericArguments()) : found.Target;
        var direct = found.Owner is null ? Implementations.CallingBody(target) : Implementations.Calling(target, found.Owner);
        return Implementations.Adapt(called, target, direct);
    }

    private static bool IsBuiltIn(MethodInfo method) => method.DeclaringType!.Assembly == typeof(Router).Assembly;

    private Found? Find(MethodInfo method, bool isQuery)
    {
        var fragments = repository.Fragments
            .Select((fragment, index) => new OwnedFragment(fragment.Interface, fragment.Component.Type, OwnerOf(index))).ToList();
        foreach (var fragment in fragments.Where(fragment => method.DeclaringType!.IsAssignableFrom(fragment.Interface)))
        {
            if (Implementations.Declared(method, fragment.Type) is { } code)
            {
                return new(method, code, fragment.Owner);
            }
        }

        foreach (var fragment in fragments)
        {
            var offered = Reflect.Lineage(fragment.Interface).SelectMany(face => face.GetMethods()).Where(one => !one.IsStatic);
            if (Implementations.Namesake(method, offered, repository.IsPlain) is { } namesake
                && Implementations.Declared(namesake, fragment.Type) is { } code)
            {
                return new(namesake, code, fragment.Owner);
            }
        }

        // A body or an attribute on a built-in member is there to replace it; only the user's own base class comes before that.
        var body = UsersBody(method) ?? BodyOfTwin(method);
        var declared = Implementations.Declared(method, repository.Base.Type);
        if ((declared ?? InBase(method)) is { } inBase
            && !(IsBuiltIn(inBase) && (body is not null || isQuery)))
        {
            var twin = IsBuiltIn(inBase) ? Implementations.Namesake(inBase, _baseMethods.Where(one => one.Name != inBase.Name)) : null;
            if (IsBuiltIn(inBase) && !IsLaterMember(inBase) && Hider(inBase) is { } hider)
            {
                problems.Add($"{hider.DeclaringType!.Display()}.{hider.Name} hides the built-in member, so no repository would call it. "
                    + $"Override {(twin ?? inBase).Name} instead, which serves blocking callers too.");
            }

            return new(declared is null ? inBase : method, inBase, static instance => instance.Base, twin);
        }

        return body is null ? null : new(body, body, Owner: null);

        static Func<RepositoryInstance, object> OwnerOf(int index) => instance => instance.Fragment(index);
    }

    // As with an override, a body or an attribute for a built-in asynchronous member must not leave its blocking twin as a way around it.
    private static MethodInfo? TwinOf(MethodInfo method) => IsBuiltIn(method)
        ? Implementations.Namesake(method, method.DeclaringType!.GetMethods().Where(one => one.Name != method.Name))
        : null;

    private MethodInfo? BodyOfTwin(MethodInfo method) =>
        TwinOf(method) is { } twin && !repository.Redeclarations.Of(method).IsQuery ? UsersBody(twin) : null;

    // The name of a built-in member means the id, whatever that is called, so it must not fall to another property that is called Id.
    private bool WouldMissId(MethodSignature signature) => (repository.IsPlain || IsBuiltIn(signature.Method))
        && signature.Method.Name.Contains("ById", StringComparison.Ordinal)
        && repository.Binding.DefaultBase.GetMethods().Any(one => one.Name == signature.Method.Name)
        && repository.Entity.Document.Member("Id") is { IsId: false }
        && signature.Declared<DeriveAttribute>() is null
        && signature.Declared<AggregationAttribute>() is null
        && signature.Declared<QueryAttribute>()?.Filter is null;

    // A built-in member has a default body only for the sake of users' own implementations.
    private MethodInfo? UsersBody(MethodInfo method) =>
        repository.Redeclarations.BodyOf(method) is { } body && !IsBuiltIn(body) ? body : null;

    // A base class that is older than a built-in member may have a method of that name, and goes on serving its own interface.
    private MethodInfo? InBase(MethodInfo method) => Implementations.Namesake(method, _baseMethods, repository.IsPlain) is var found
        && found is not null && IsLaterMember(found)
            ? Implementations.Namesake(method, _baseMethods.Where(one => !IsBuiltIn(one))) ?? found
            : found;

    private static bool IsLaterMember(MethodInfo method) => IsBuiltIn(method) && (method.Name is "Replace" or "ReplaceAsync");

    private MethodInfo? Hider(MethodInfo builtIn) => _baseMethods.FirstOrDefault(one => !IsBuiltIn(one) && one.Name == builtIn.Name
        && one.GetParameters().Select(TypeOf).SequenceEqual(builtIn.GetParameters().Select(TypeOf)));

    private static Type TypeOf(ParameterInfo parameter) => parameter.ParameterType;

    private void AddAdvice(MethodInfo method, MethodDeclarations declarations, int before)
    {
        var owner = method.DeclaringType!;
        var isMeantAsQuery = declarations.IsQuery || Vocabulary.HasQueryForm(method.Name);
        var advice = _baseMethods.FirstOrDefault(one => one.Name == method.Name) is { } similar
            ? $" To call the base repository's {method.Name}, declare it with the same parameters and result, "
                + $"such as {similar.ReturnType.Display()}."
            : repository.IsPlain && isMeantAsQuery ? null
            : owner == repository.Interface && repository.IsPlain
                ? " If it is no query, name it after a built-in member, such as Save, FindById or Delete, or give it a body."
            : RepositoryDefinition.IsRepository(owner) ? null
            : $" If {owner.Display()} is a fragment, put its class in a scanned assembly, or add it with AddFragment.";
        if (problems.Count > before)
        {
            problems[^1] += advice;
        }
    }

    private sealed record OwnedFragment(Type Interface, Type Type, Func<RepositoryInstance, object> Owner);

    /// <param name="Target">What is called.</param>
    /// <param name="Code">What then runs, for its attributes.</param>
    /// <param name="Owner">The object to call it on; null for an interface's own body.</param>
    /// <param name="Twin">The asynchronous method that a blocking one runs.</param>
    private sealed record Found(MethodInfo Target, MethodInfo Code, Func<RepositoryInstance, object>? Owner, MethodInfo? Twin = null);
}
