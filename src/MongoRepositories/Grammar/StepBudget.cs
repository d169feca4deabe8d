namespace MongoRepositories.Grammar;

/// <summary>Bounds the work spent on one method, so that no name can hang a build or a start-up.</summary>
internal sealed class StepBudget
{
    /// <summary>Also bounds the depth of recursion, since every level consumes a character.</summary>
    public const int MaxNameLength = 512;

    /// <summary>The ways in which a name may be read before its parameters are consulted.</summary>
    public const int MaxReadings = 256;

    public const int MaxSteps = 50_000;

    private int _steps;

    public bool IsSpent { get; private set; }

    /// <summary>Counts a step; false once there are none left.</summary>
    public bool Step()
    {
        IsSpent = IsSpent || ++_steps > MaxSteps;
        return !IsSpent;
    }

    /// <summary>Counts the step of adding a reading to those found so far.</summary>
    public bool StepBeyond(int readings)
    {
        IsSpent |= readings >= MaxReadings;
        return Step();
    }
}
