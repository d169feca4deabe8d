using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Queries;

namespace MongoRepositories.Repositories;

/// <summary>Decides who answers a method: a fragment, the base class, the interface's own body, an attribute, the name.</summary>
internal sealed class Router(RepositoryDefinition repository, List<string> problems)
{
    private readonly MethodInfo[] _baseMethods =
        [.. repository.Base.Type.GetMethods(BindingFlags.Instance | BindingFlags.Public).Where(method => method.DeclaringType != typeof(object))];

    /// <summary>Null if the method is wrong, and for a generic definition, which is only checked.</summary>
    public Route? RouteFor(MethodInfo called)
    {
        var method = called.IsGenericMethod ? called.GetGenericMethodDefinition() : called;
        var signature = new MethodSignature(repository.Interface, called);
        if (signature.Parameters.Select(parameter => signature.TypeOf(parameter.Position)).Append(called.ReturnType).Any(type => type.IsByRefLike || type.IsByRef))
        {
            problems.Add($"{signature}: a proxy cannot pass a span or return a ref. Use an array, a list or a string.");
            return null;
        }

        var found = Find(method);
        var attributes = ((MethodInfo?[])[method, found?.Code, found?.Twin]).OfType<MethodInfo>().SelectMany(Attribute.GetCustomAttributes).ToList();
        var (isUnfiltered, isTransactional) = (attributes.OfType<IgnoreQueryFiltersAttribute>().Any(), attributes.OfType<TransactionalAttribute>().Any());
        if (isTransactional && Route.IsStream(method))
        {
            problems.Add($"{signature}: a stream is read after the method has returned, so [Transactional] cannot cover it. Return a list.");
        }

        if (found is not null)
        {
            return called.IsGenericMethodDefinition ? null : new(signature, AnswerOf(found, called), isUnfiltered, isTransactional);
        }

        var before = problems.Count;
        if (new MethodPlanner(signature, repository.Entity, problems).Plan() is not { } plan)
        {
            AddAdvice(method, before);
            return null;
        }

        var returns = Returns.Of(called.ReturnType);
        return new(
            signature,
            (instance, arguments) => returns.Run((plan, instance.Store, arguments), static call => call.plan.RunAsync(call.Store, call.arguments)),
            isUnfiltered,
            isTransactional)
        {
            Plan = plan,
        };
    }

    private static Answer AnswerOf(Found found, MethodInfo called)
    {
        var target = called.IsGenericMethod ? found.Target.MakeGenericMethod(called.GetGenericArguments()) : found.Target;
        return found.Owner is null ? Implementations.CallingBody(target) : Implementations.Calling(called, target, found.Owner);
    }

    private static bool IsBuiltIn(MethodInfo method) => method.DeclaringType!.Assembly == typeof(Router).Assembly;

    private Found? Find(MethodInfo method)
    {
        var fragments = repository.Fragments.Select((fragment, index) => (fragment.Interface, fragment.Part.Type, Owner: OwnerOf(index))).ToList();
        foreach (var fragment in fragments.Where(fragment => method.DeclaringType!.IsAssignableFrom(fragment.Interface)))
        {
            if (Implementations.Declared(method, fragment.Type) is { } code)
            {
                return new(method, code, fragment.Owner);
            }
        }

        foreach (var fragment in fragments)
        {
            var offered = fragment.Interface.GetMethods().Where(one => !one.IsStatic);
            if (Implementations.Namesake(method, offered) is { } namesake && Implementations.Declared(namesake, fragment.Type) is { } code)
            {
                return new(namesake, code, fragment.Owner);
            }
        }

        // A body or an attribute on a built-in member is there to replace it; only the user's own base class comes before that.
        var body = Implementations.Body(method, repository.Interface);
        var declared = Implementations.Declared(method, repository.Base.Type);
        if ((declared ?? Implementations.Namesake(method, _baseMethods)) is { } inBase && !(IsBuiltIn(inBase) && (body is not null || MethodPlanner.IsDeclared(method))))
        {
            var twin = IsBuiltIn(inBase) ? Implementations.Namesake(inBase, _baseMethods.Where(one => one.Name != inBase.Name)) : null;
            return new(declared is null ? inBase : method, inBase, static instance => instance.Base, twin);
        }

        return body is null ? null : new(body, body, Owner: null);

        static Func<RepositoryInstance, object> OwnerOf(int index) => instance => instance.Fragment(index);
    }

    private void AddAdvice(MethodInfo method, int before)
    {
        var owner = method.DeclaringType!;
        var advice = _baseMethods.FirstOrDefault(one => one.Name == method.Name) is { } similar
            ? $" To call the base repository's {method.Name}, declare it with the same parameters and result, such as {Returns.ResultOf(similar.ReturnType).Display()}."
            : RepositoryDefinition.IsRepository(owner) ? null
            : $" If {owner.Display()} is a fragment, put its class in a scanned assembly, or add it with AddFragment.";
        if (problems.Count > before)
        {
            problems[^1] += advice;
        }
    }

    /// <param name="Target">What is called.</param>
    /// <param name="Code">What then runs, for its attributes.</param>
    /// <param name="Owner">The object to call it on; null for an interface's own body.</param>
    /// <param name="Twin">The asynchronous method that a blocking one runs.</param>
    private sealed record Found(MethodInfo Target, MethodInfo Code, Func<RepositoryInstance, object>? Owner, MethodInfo? Twin = null);
}
