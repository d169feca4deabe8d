using System.ComponentModel;
using System.Reflection;

namespace MongoRepositories.Mapping;

/// <summary>Tells whether the code that a class runs on loading could throw for some values. In doubt, it could.</summary>
internal static class LoadingCode
{
    private static readonly string[] MovingCodes =
        ["ldarg", "ldc.", "ldstr", "ldnull", "ldloc", "stloc", "ldsfld", "ldflda", "stfld", "initobj", "dup", "ret"];

    public static bool MayRefuseValues(DocumentModel document)
    {
        var hasUnknownCreator = document.Creator is { Method: null, Arguments.Count: > 0 };
        if (document.IsConverted || hasUnknownCreator || document.Type.IsAssignableTo(typeof(ISupportInitialize)))
        {
            return true;
        }

        var arguments = document.Creator?.Arguments ?? [];
        var setters = document.Members
            .Where(member => arguments.All(argument => argument.Member != member))
            .Select(member => (member.Storage as PropertyInfo)?.SetMethod);
        return setters.Append(document.Creator?.Method).OfType<MethodBase>().Any(method => MayRefuse(method, document.Type, []));
    }

    private static bool MayRefuse(MethodBase method, Type owner, HashSet<MethodBase> seen)
    {
        var getsNoValue = method.GetParameters() is [] && (method.IsStatic || method.IsConstructor);
        if (getsNoValue || !seen.Add(method))
        {
            return false;
        }

        if (method.IsAbstract || !Reflect.Lineage(owner).Contains(method.DeclaringType))
        {
            return true;
        }

        return Instructions.Of(method).Exists(step => step.Member is MethodBase called
            ? MayRefuse(called, owner, seen)
            : !Array.Exists(MovingCodes, code => step.Code.Name!.StartsWith(code, StringComparison.Ordinal)));
    }
}
