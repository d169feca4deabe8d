using System.Reflection;
using System.Runtime.CompilerServices;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Decides whether a field that is not stored can hold a value that loading does not bring back.</summary>
internal sealed class FieldLoss(FieldInfo target, DocumentModel document, ClassCode code)
{
    private readonly List<Assignment> _assignments = [.. code.Methods.SelectMany(method => method.AssignmentsTo(target))];

    public bool IsPossible => !IsBehindStoredProperty && (IsAssignedLater || IsLostFromConstructor || IsChangedInPlace);

    private bool IsBehindStoredProperty =>
        code.Getters.Any(getter => getter.Reads(target)) && code.Setters.Any(setter => setter.Uses(target));

    // A value that is worked out again, by a getter or a stored setter, may be reset by anyone.
    private bool IsAssignedLater
    {
        get
        {
            var isRecomputed = _assignments.Exists(one => FillsCache(one.Method) || code.Setters.Contains(one.Method));
            return (!target.IsPrivate && !target.IsFamily && !target.IsInitOnly) || _assignments
                .Where(one => !one.Method.Method.IsConstructor && !OnlyLoads(one.Method) && !FillsCache(one.Method))
                .Any(one => !IsPrivateAutoSetter(one.Method.Method) && !(isRecomputed && one.IsConstant));
        }
    }

    private bool IsLostFromConstructor
    {
        get
        {
            var inConstructors = _assignments.FindAll(one => one.Method.Method.IsConstructor);
            var isRepeatedByLoading = _assignments.Exists(one => RunsOnLoad(one.Method) && !one.IsInitializer);
            return inConstructors.Exists(one => one.IsFresh || TakesUnstoredValue(one) || (!one.IsInitializer && !isRepeatedByLoading));
        }
    }

    // An index over stored members is changed in place too, but loading fills it again.
    private bool IsChangedInPlace
    {
        get
        {
            var isRefilled = code.Setters.Any(setter => setter.ChangesContentOf(target))
                || _assignments.Exists(one => IsComputedOnLoad(one) || (FillsCache(one.Method) && one.Method.UsesOtherFieldThan(target)))
                || code.Methods.Exists(Memoizes);
            var others = code.Methods.FindAll(method => !OnlyLoads(method));
            var isChanged = others.Exists(method => method.ChangesContentOf(target) || HandsOut(method));

            // A collection that starts empty is there to be filled, if only by another class.
            var startsEmpty = CollectionTypes.ItemOf(target.FieldType) is not null && code.Creation.Any(method => method.Empties(target))
                && !code.Creation.Any(method => method.ChangesContentOf(target));
            return !isRefilled && (isChanged || (startsEmpty && others.Exists(method => method.Reads(target))));
        }
    }

    private bool RunsOnLoad(MethodCode method) => code.Creation.Contains(method) || code.Setters.Contains(method);

    // A public method that a constructor happens to call can still be given any other value.
    private bool OnlyLoads(MethodCode method) => RunsOnLoad(method)
        && (method.Method is { IsPublic: false } or { IsSpecialName: true } || method.Method.GetParameters() is []);

    private bool IsComputedOnLoad(Assignment assignment) =>
        code.Setters.Contains(assignment.Method) || (code.Creation.Contains(assignment.Method) && assignment.Parameters is not []);

    private bool FillsCache(MethodCode method) => GivesCachedValue(method) || method.BuildsLookup(target);

    // As in "_total ??= Sum()": it takes no value, decides whether there is work to do, and gives the field's value.
    private bool GivesCachedValue(MethodCode method) => method is { HasBranch: true, Method: MethodInfo { IsStatic: false } giver }
        && giver.GetParameters() is [] && giver.DeclaringType!.IsAssignableFrom(document.Type)
        && (giver.IsSpecialName ? method.ReturnsValue : GivesOwnValue(method, giver));

    // "bool TryClose()" has the same shape, but gives an outcome.
    private bool GivesOwnValue(MethodCode method, MethodInfo giver) =>
        giver.ReturnType != typeof(bool) && method.ReturnsValue && method.Reads(target) && method.UsesOtherFieldThan(target);

    private bool Memoizes(MethodCode method) => method.ReturnsValue && method.ChangesContentOf(target)
        && method.Method.GetParameters().Length <= 1 && method.Calls.Any(called => called.Name is "TryGetValue" or "GetOrAdd");

    // Its calls count as assignments where they are, and no other class can make one.
    private static bool IsPrivateAutoSetter(MethodBase method) => method is { IsSpecialName: true, IsVirtual: false }
        && (method.IsPrivate || method.IsFamily) && method.IsDefined(typeof(CompilerGeneratedAttribute));

    private bool HandsOut(MethodCode method) => method.Method is MethodInfo { IsPrivate: false, IsFamily: false } giver
        && method.Reads(target) && giver.ReturnType.IsAssignableFrom(target.FieldType) && DataTypes.CanBeChanged(giver.ReturnType);

    // A base's parameter may be a constant of the subclass, which matters only if the subclass is given such a value itself.
    private bool TakesUnstoredValue(Assignment assignment) => assignment.Parameters.Any(IsUnstored)
        && document.Type.GetConstructors(Reflect.Declared).SelectMany(constructor => constructor.GetParameters()).Any(IsUnstored);

    private bool IsUnstored(ParameterInfo parameter) => parameter.ParameterType != parameter.Member.DeclaringType
        && !document.Creator!.Arguments.Any(argument => argument.Parameter == parameter && argument.Member is not null)
        && !document.Members.Any(member => member.Name.TrimStart('_').Equals(parameter.Name, StringComparison.OrdinalIgnoreCase));
}
